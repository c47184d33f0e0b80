import { HttpStatus, ValidationPipe } from '@nestjs/common';
import type { ClassTransformOptions } from 'class-transformer';
import type { ValidationError, ValidatorOptions } from 'class-validator';
import type { ValidationSettings } from '../binding/contracts/validation-settings.js';

/** The protected fields in which `ValidationPipe` keeps its options. */
interface PipeFields {
  readonly validatorOptions: ValidatorOptions;
  readonly transformOptions?: ClassTransformOptions;
  readonly errorHttpStatusCode: number;
  readonly isDetailedOutputDisabled?: boolean;
  readonly validateCustomDecorators: boolean;
  readonly exceptionFactory: (errors: ValidationError[]) => unknown;
}

/** The options of a global pipe that hold for our arguments too. Those at their default are left undefined. */
export function settingsOf(pipe: ValidationPipe): ValidationSettings {
  const fields = pipe as unknown as PipeFields;
  const { stopAtFirstError, groups, whitelist, forbidNonWhitelisted } = fields.validatorOptions;
  return {
    errorHttpStatusCode:
      fields.errorHttpStatusCode === HttpStatus.BAD_REQUEST ? undefined : fields.errorHttpStatusCode,
    exceptionFactory: hasOwnExceptionFactory(pipe) ? (errors) => fields.exceptionFactory(errors) : undefined,
    disableErrorMessages: fields.isDetailedOutputDisabled,
    stopAtFirstError,
    groups: groups?.length ? groups : undefined,
    enableImplicitConversion: fields.transformOptions?.enableImplicitConversion,
    forbidNonWhitelisted: whitelist && forbidNonWhitelisted,
  };
}

/**
 * The options of a plain `ValidationPipe` to warn about: those that do not reach our arguments, and
 * `validateCustomDecorators`, which would transform them again.
 */
export function optionsMissedBy(pipe: ValidationPipe): string[] {
  const { validateCustomDecorators } = pipe as unknown as PipeFields;
  const options = { ...settingsOf(pipe), validateCustomDecorators };
  return Object.entries(options).flatMap(([name, value]) => (value ? [name] : []));
}

/** The default is a new closure for each pipe, so only its source tells it from the app's. */
function hasOwnExceptionFactory(pipe: ValidationPipe): boolean {
  const builtIn = ValidationPipe.prototype.createExceptionFactory.call(pipe);
  return String((pipe as unknown as PipeFields).exceptionFactory) !== String(builtIn);
}
