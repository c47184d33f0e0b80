import { bindingResultOf } from '../binding/read/binding-result.js';

/**
 * The name under which a property of a bound model was posted, for `ModelState.addError`. A row's place in its
 * array will not do, because a form that has lost a row posts indexes with a gap.
 *
 * @example
 * ```ts
 * function checkStock(lines: { quantity: number }[], state: ModelState) {
 *   for (const line of lines.filter(({ quantity }) => quantity > 10))
 *     state.addError(fieldNameOf(line, 'quantity'), 'Not that many in stock'); // lines[2].quantity
 * }
 * ```
 */
export function fieldNameOf<Model extends object>(model: Model, property: keyof Model & string): string {
  const result = bindingResultOf(model);
  const name = result?.plan.properties.find((one) => one.property === property)?.name ?? property;
  return result ? result.path.property(name).key : name;
}
