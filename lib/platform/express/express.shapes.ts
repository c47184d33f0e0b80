const SCRATCH = Symbol('scratch');

/** From Node 24 on V8 has no such trouble, and a dictionary is the slower form. */
export const HAS_UNSHARED_SHAPES = parseInt(process.versions.node, 10) < 23;

/**
 * Express swaps the prototype of each request and response. V8 then gives the object a new hidden class for every
 * property that is added, so that no access to it ever hits a cache. Deleting a property turns it into a
 * dictionary, whose class all requests share. Nothing that a program can see changes.
 */
export function shareShape(object: object): void {
  const owner = object as { [SCRATCH]?: true };
  owner[SCRATCH] = true;
  delete owner[SCRATCH];
}
