import { type ArgumentDeclaration, MODEL_STATE_DECORATOR } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';

const declaration: ArgumentDeclaration = {
  decorator: MODEL_STATE_DECORATOR,
  name: undefined,
  plan: () => ({ sources: [], bind: (binding) => binding.modelState }),
};

/**
 * Gives the `ModelState`. A handler that takes it runs on invalid input too, instead of a 400.
 *
 * @example
 * class OrdersController {
 *   @Post() add(@FromForm() order: OrderForm, @BindModelState() state: ModelState) {
 *     return state.isValid ? redirect('/orders') : view('orders/new', order);
 *   }
 * }
 */
export function BindModelState(): ParameterDecorator {
  return bindingDecorator(declaration);
}
