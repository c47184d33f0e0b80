import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { unplannedError } from '../../platform/nest/action.guard.js';
import { checkDecoratorArguments } from '../contracts/options-check.js';
import type { ArgumentDeclaration } from './argument-plan.js';
import { boundValuesSlot } from './bound-arguments.js';

const DECLARATION = Symbol.for('nestjs-mvc-kit:argument');

type ParameterData = { [DECLARATION]: ArgumentDeclaration; index: number };

// By the time Nest asks for the parameter, the action's guard has bound it.
const boundParameter = createParamDecorator((data: ParameterData, context: ExecutionContext): unknown => {
  const values = context.getType() === 'http' ? boundValuesSlot.get(context) : undefined;
  if (!values) throw unplannedError(context, data[DECLARATION].decorator);
  return values[data.index];
});

/** The parameter decorator that binds by a declaration. Start-up checks that `given` holds only `known` options. */
export function bindingDecorator(
  declaration: ArgumentDeclaration,
  given: readonly unknown[] = [],
  known: readonly string[] = [],
): ParameterDecorator {
  const checked: ArgumentDeclaration = {
    ...declaration,
    plan(context) {
      checkDecoratorArguments(context.place, given, known);
      return declaration.plan(context);
    },
  };
  return (target, key, index) => boundParameter({ [DECLARATION]: checked, index })(target, key, index);
}

/** The declaration in a parameter's data, if one of our decorators put it there. */
export function declarationIn(data: unknown): ArgumentDeclaration | undefined {
  return (data as Partial<ParameterData> | null | undefined)?.[DECLARATION];
}

/** Sorts out `(name?, options?)` and `(options)`. */
export function nameAndOptions<T extends object>(
  first: string | T | undefined,
  second: T | undefined,
): [name: string | undefined, options: Partial<T>] {
  return typeof first === 'object' ? [undefined, first] : [first, second ?? {}];
}
