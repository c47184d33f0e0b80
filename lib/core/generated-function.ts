/** Gives the name by which generated source refers to a value. */
export type Namer = (constant: unknown) => string;

let generatedCount = 0;

/**
 * Compiles a function from source, so that V8 can optimise it for one class. A loop shared by all classes cannot be
 * inlined. `write` refers to each name and value through `$`, so the source holds no text of the app's or a client's.
 * Gives undefined where Node is told not to run generated code.
 */
export function generateFunction<T>(write: ($: Namer) => string): T | undefined {
  const constants: unknown[] = [];
  const body = write((constant) => `$${constants.push(constant) - 1}`);
  // Numbered, or V8 would take the functions of two classes with one layout for the same function.
  const source = `'use strict'; // ${++generatedCount}
    const [${constants.map((_, index) => `$${index}`).join()}] = constants;
    return ${body};`;
  try {
    return (new Function('constants', source) as (constants: unknown[]) => T)(constants);
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}
