import type { Abstract, Type } from '@nestjs/common';
import { ActionSlot } from '../../core/action-context.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { NestInputDecorator } from '../../platform/nest/action-metadata.js';
import type { ModelState } from '../contracts/model-state.js';
import type { AmbientValue } from '../input/ambient-reads.js';

/** The handler's values by parameter index. */
export const boundValuesSlot = new ActionSlot<readonly unknown[]>('bound-values');

/** One parameter of an action. */
export interface ArgumentEntry {
  /** Its position in the handler's signature, from 0. */
  readonly index?: number;
  readonly name: string | undefined;
  /** The class that it is declared as. */
  readonly type: unknown;
  readonly value: unknown;
  /** Set when its input was refused, so that it has no value. */
  readonly isRefused?: boolean;
  /** Set when Nest fills it, by one of its input decorators or another. Its value has to be resolved. */
  readonly filledBy?: NestInputDecorator | 'other';
}

type Wanted = string | number | Abstract<unknown>;

const REPLACEMENTS: Record<NestInputDecorator, string> = {
  Param: 'FromRoute',
  Query: 'FromQuery',
  Body: 'FromBody',
  Headers: 'FromHeader',
  Session: 'FromSession',
};

/** The arguments of the running action: the very objects that its handler gets. */
export class BoundArguments {
  /** @internal Runs a parameter's decorator and pipes. */
  resolveParameter: ((entry: ArgumentEntry) => unknown) | undefined;

  /** @internal */
  constructor(
    private readonly actionName: string,
    private readonly entries: readonly ArgumentEntry[],
    /** The errors of binding and validation. */
    readonly modelState: ModelState,
    /** @internal The header, cookie, session and provided values that the arguments came from. */
    readonly ambientValues: () => AmbientValue[] = () => [],
  ) {}

  /** The `From*` or `Bind*` argument that was bound under this name. Throws unless exactly one was. */
  get<T = unknown>(name: string): T;
  /** The `From*` or `Bind*` argument of this class. Throws unless there is exactly one. */
  get<T>(type: Type<T> | Abstract<T>): T;
  get(wanted: string | Abstract<unknown>): unknown {
    const matches = this.boundMatching(wanted);
    // A matching parameter under Nest's own decorator could give the handler a value that the policy never checked.
    const filledBy = (matches.length > 0 ? matches : this.matching(wanted)).find(
      (one) => one.filledBy,
    )?.filledBy;
    if (filledBy) {
      const label = labelOf(wanted);
      const otherwise = filledBy === 'other' ? '' : `, or use @${REPLACEMENTS[filledBy]}() instead`;
      throw this.error(
        `${label} is filled by Nest, through its pipes. Use await args.resolve(${label})${otherwise}.`,
      );
    }
    return this.boundValueOf(this.only(matches, wanted));
  }

  /**
   * The value that the handler gets for any parameter, after its pipes: one of `@Param`, `@Query` or `@Body`, of a
   * decorator of your own, or of ours. Find it by the name given to its decorator, or by its position from 0.
   * It rejects with the pipe's own error for invalid input.
   */
  resolve<T = unknown>(nameOrPosition: string | number): Promise<T>;
  /** The same, for the one parameter that is declared as this class. */
  resolve<T>(type: Type<T> | Abstract<T>): Promise<T>;
  async resolve(wanted: Wanted): Promise<unknown> {
    const entry = this.only(this.matching(wanted), wanted);
    if (this.resolveParameter && !entry.isRefused) return this.resolveParameter(entry);
    if (!entry.filledBy) return this.boundValueOf(entry);
    throw this.error(`${labelOf(wanted)} can be resolved only in a policy, or through ArgumentBinder.`);
  }

  /** Whether `get` would find exactly one argument with a value. */
  has(wanted: string | Type | Abstract<unknown>): boolean {
    const [entry, other] = this.boundMatching(wanted);
    return entry !== undefined && !other && !entry.filledBy && !entry.isRefused;
  }

  /** Matches without the app's own decorators, so that a `@CurrentUser('id')` does not clash with a bound `id`. */
  private boundMatching(wanted: Wanted): ArgumentEntry[] {
    return this.matching(
      wanted,
      this.entries.filter(({ filledBy }) => filledBy !== 'other'),
    );
  }

  private matching(wanted: Wanted, entries = this.entries): ArgumentEntry[] {
    if (typeof wanted === 'number') return entries.filter(({ index }) => index === wanted);
    if (typeof wanted === 'function')
      return entries.filter(({ type, value }) => type === wanted || value instanceof wanted);
    const exact = entries.filter(({ name }) => name !== undefined && name === wanted);
    const folded = String(wanted).toLowerCase();
    return exact.length > 0 ? exact : entries.filter(({ name }) => name?.toLowerCase() === folded);
  }

  private only([entry, other]: readonly ArgumentEntry[], wanted: Wanted): ArgumentEntry {
    if (entry && !other) return entry;
    const label = labelOf(wanted);
    if (entry)
      throw this.error(
        `several arguments match ${label}. Give each its own name, or resolve one by its position.`,
      );
    const fix = this.entries.some(({ filledBy }) => filledBy)
      ? 'For a parameter that Nest fills, use await args.resolve() with its name, class or position.'
      : 'Add a parameter with a From* or Bind* decorator.';
    throw this.error(`no bound argument matches ${label}. ${fix}`);
  }

  private boundValueOf(entry: ArgumentEntry): unknown {
    if (entry.isRefused) throw this.modelState.toException();
    return entry.value;
  }

  private error(problem: string): Error {
    return new MvcConfigurationError(this.actionName, problem);
  }
}

function labelOf(wanted: Wanted): string {
  return typeof wanted === 'function' ? wanted.name : JSON.stringify(wanted);
}
