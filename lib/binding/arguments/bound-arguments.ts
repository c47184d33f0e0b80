import type { Abstract, Type } from '@nestjs/common';
import { ActionSlot } from '../../core/action-context.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { ModelState } from '../contracts/model-state.js';
import type { AmbientValue } from '../input/ambient-reads.js';

/** The handler's values by parameter index. */
export const boundValuesSlot = new ActionSlot<readonly unknown[]>('bound-values');

/** One parameter of an action. */
export interface ArgumentEntry {
  readonly name: string | undefined;
  /** The class that it is declared as. */
  readonly type: unknown;
  readonly value: unknown;
  /** Set when its input was refused, so that it has no value. */
  readonly isRefused?: boolean;
  /** Set when Nest's own decorator fills it, which happens too late for anyone to read it here. */
  readonly nestDecorator?: string;
}

const REPLACEMENTS: Record<string, string> = {
  Param: 'FromRoute',
  Query: 'FromQuery',
  Body: 'FromBody',
  Headers: 'FromHeader',
  Session: 'FromSession',
};

/** The arguments of the running action: the very objects that its handler gets. */
export class BoundArguments {
  /** @internal */
  constructor(
    private readonly actionName: string,
    private readonly entries: readonly ArgumentEntry[],
    /** The errors of binding and validation. */
    readonly modelState: ModelState,
    /** @internal The header, cookie, session and provided values that the arguments came from. */
    readonly ambientValues: () => AmbientValue[] = () => [],
  ) {}

  /** The argument that was bound under this name. Throws unless exactly one was. */
  get<T = unknown>(name: string): T;
  /** The argument of this class. Throws unless there is exactly one. */
  get<T>(type: Type<T> | Abstract<T>): T;
  get(wanted: string | Abstract<unknown>): unknown {
    const matches = this.matching(wanted);
    const entry = matches[0];
    // A twin under Nest's decorator could hand the handler another value than the one that was checked.
    const foreign = matches.find((one) => one.nestDecorator);
    if (!entry || matches.length > 1 || foreign) throw this.lookupError(wanted, foreign, matches.length > 1);
    if (entry.isRefused) throw this.modelState.toException();
    return entry.value;
  }

  /** Whether `get` would find exactly one argument with a value. */
  has(wanted: string | Type | Abstract<unknown>): boolean {
    const [entry, other] = this.matching(wanted);
    return entry !== undefined && !other && !entry.nestDecorator && !entry.isRefused;
  }

  private matching(wanted: string | Abstract<unknown>): ArgumentEntry[] {
    if (typeof wanted !== 'function') {
      const exact = this.entries.filter(({ name }) => name !== undefined && name === wanted);
      const folded = String(wanted).toLowerCase();
      return exact.length > 0 ? exact : this.entries.filter(({ name }) => name?.toLowerCase() === folded);
    }
    return this.entries.filter(({ type, value }) => type === wanted || value instanceof wanted);
  }

  private lookupError(
    wanted: string | Abstract<unknown>,
    foreign: ArgumentEntry | undefined,
    isAmbiguous: boolean,
  ): Error {
    const label = typeof wanted === 'function' ? wanted.name : JSON.stringify(wanted);
    const advice = ({ nestDecorator = '' }: ArgumentEntry): string =>
      `Nest's @${nestDecorator}() is filled after guards have run: use @${REPLACEMENTS[nestDecorator]}() instead.`;
    if (foreign)
      return new MvcConfigurationError(this.actionName, `${label} is not bound. ${advice(foreign)}`);
    if (isAmbiguous) {
      return new MvcConfigurationError(
        this.actionName,
        `several arguments match ${label}. Give each its own name.`,
      );
    }
    const hints = new Set(this.entries.filter((one) => one.nestDecorator).map(advice));
    const fix = hints.size > 0 ? [...hints].join(' ') : 'Add a parameter with a From* or Bind* decorator.';
    return new MvcConfigurationError(this.actionName, `no bound argument matches ${label}. ${fix}`);
  }
}
