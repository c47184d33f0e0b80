import { type ArgumentDeclaration, MODEL_STATE_DECORATOR } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';

const declaration: ArgumentDeclaration = {
  decorator: MODEL_STATE_DECORATOR,
  name: undefined,
  plan: () => ({ sources: [], bind: (binding) => binding.modelState }),
};

/**
 * Gives the request's `ModelState`, which holds its binding and validation errors. Without it, invalid input gets
 * a 400. With it, the handler runs and decides what to do.
 *
 * @example
 * ```ts
 * class OrderForm {
 *   @IsInt() @Min(1) quantity!: number;
 * }
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Post()
 *   add(@FromForm() order: OrderForm, @BindModelState() state: ModelState) {
 *     return state.isValid ? redirect('/orders') : view('orders/new', order);
 *   }
 * }
 * ```
 */
export function BindModelState(): ParameterDecorator {
  return bindingDecorator(declaration);
}
