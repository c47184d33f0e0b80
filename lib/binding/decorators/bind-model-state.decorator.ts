import type { ArgumentDeclaration } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';

export const MODEL_STATE_DECORATOR = '@BindModelState';

const declaration: ArgumentDeclaration = {
  decorator: MODEL_STATE_DECORATOR,
  name: undefined,
  plan: () => ({ sources: [], bind: (scope) => scope.modelState }),
};

/** Gives the `ModelState`. A handler that takes it runs on invalid input too, instead of a 400. */
export function BindModelState(): ParameterDecorator {
  return bindingDecorator(declaration);
}
