import { inspect } from 'node:util';
import type { ActionBinding } from '../binding/arguments/action-binding.js';
import { MODEL_STATE_DECORATOR } from '../binding/arguments/argument-plan.js';
import { declarationIn } from '../binding/arguments/binding-decorator.js';
import { presetArguments } from '../binding/arguments/binding.planner.js';
import { ModelState } from '../binding/contracts/model-state.js';
import type { AmbientValue } from '../binding/input/ambient-reads.js';
import type { ActionPlan } from '../core/action-plan.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { type ActionParameter, parametersOf } from '../platform/nest/action-metadata.js';
import type { TestRequest } from './test-request.js';

export type GivenArguments = readonly unknown[] | Readonly<Record<string, unknown>>;

const REQUEST_PARTS: Partial<Record<string, keyof TestRequest>> = {
  Param: 'route',
  Query: 'query',
  Body: 'body',
  Headers: 'headers',
};
const IN_FULL = { depth: null, maxArrayLength: null, maxStringLength: null };

/** The `args` of one invocation, each at its place in the handler's signature. */
export class ReadyArguments {
  private readonly parameters: readonly ActionParameter[];
  private readonly values: unknown[];

  constructor(
    private readonly action: ActionPlan,
    given: GivenArguments,
  ) {
    this.parameters = parametersOf(action);
    this.values = Array.isArray(given) ? [...(given as unknown[])] : this.byPosition(Object.entries(given));
    const stray = this.values.findIndex(
      (value, index) =>
        value !== undefined && !this.parameters.some((one) => one.index === index && isSettable(one)),
    );
    if (stray >= 0)
      this.refuse(`args cannot set parameter ${stray + 1}, which is not bound. Give undefined for it.`);
  }

  /** Nest fills the parameters under its own decorators, so their values have to travel in the request. */
  addedTo(request: TestRequest): TestRequest {
    const parts: Record<string, unknown> = { ...request };
    for (const parameter of this.parameters) {
      const [part, value] = [REQUEST_PARTS[parameter.nestDecorator ?? ''], this.values[parameter.index]];
      if (!part || value === undefined) continue;
      const name = nameOf(parameter);
      if (typeof parts[part] === 'string') this.refuse(`give ${part} as an object, since args add to it.`);
      parts[part] = name ? { ...(parts[part] as object), [name]: value } : value;
    }
    return parts;
  }

  /** Text for a route parameter: the argument of its name, or that property of a resource. */
  routeValue(name: string): string {
    const parameter = this.parameters.find((one) => nameOf(one) === name);
    const value = parameter && this.values[parameter.index];
    const key = typeof value === 'object' ? (value as Record<string, unknown> | null)?.[name] : value;
    return ['string', 'number', 'bigint'].includes(typeof key) && key !== '' ? String(key) : '0';
  }

  preset(request: MvcRequest, binding: ActionBinding): void {
    const values = [...this.values];
    const modelState = values.find((value) => value instanceof ModelState) ?? new ModelState();
    for (const { index, declaration } of binding.arguments)
      if (declaration.decorator === MODEL_STATE_DECORATOR) values[index] = modelState;
    // In the output cache's key, because the URL does not tell these calls from each other or from real ones.
    const ambient = (): AmbientValue[] => [{ source: 'args', name: '', value: inspect(values, IN_FULL) }];
    presetArguments(request, binding.finish(request, values, modelState, ambient));
  }

  private byPosition(entries: readonly [string, unknown][]): unknown[] {
    const settable = this.parameters.filter(isSettable);
    const names = settable.flatMap((one) => nameOf(one) ?? []);
    const nameless = settable.filter((one) => !nameOf(one) && one.designType !== ModelState);
    const values: unknown[] = [];
    for (const [key, value] of entries) {
      const candidates = [
        settable.filter((one) => nameOf(one) === key),
        settable.filter((one) => isOfClass(value, one.designType)),
        nameless,
      ];
      const [parameter] = candidates.find((some) => some.length === 1) ?? [];
      if (!parameter || parameter.index in values) {
        const known = names.length > 0 ? `one of ${names.join(', ')}, or ` : '';
        this.refuse(`"${key}" in args names no single argument. Use ${known}a list in the handler's order.`);
      }
      values[parameter.index] = value;
    }
    return values;
  }

  private refuse(problem: string): never {
    throw new TypeError(`${this.action.name}: ${problem}`);
  }
}

function isSettable({ data, nestDecorator }: ActionParameter): boolean {
  return declarationIn(data) !== undefined || (nestDecorator ?? '') in REQUEST_PARTS;
}

function nameOf({ data }: ActionParameter): string | undefined {
  return typeof data === 'string' ? data : declarationIn(data)?.name;
}

function isOfClass(value: unknown, type: unknown): boolean {
  return typeof type === 'function' && type !== Object && type !== Array && value instanceof type;
}
