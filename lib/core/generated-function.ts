/** Gives the name by which generated source refers to a value. */
export type Namer = (constant: unknown) => string;

let generatedCount = 0;

/**
 * Makes a function from source. In a loop that serves every class, V8 meets them all at one place and can inline
 * nothing. `write` refers to each name and value through `$`, so the source holds no text of the app's or a client's.
 * Undefined where Node is told not to run generated code.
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
