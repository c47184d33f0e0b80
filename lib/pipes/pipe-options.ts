import { HttpStatus, ValidationPipe } from '@nestjs/common';
import type { ClassTransformOptions } from 'class-transformer';
import type { ValidationError, ValidatorOptions } from 'class-validator';

/** The protected fields in which `ValidationPipe` keeps its options. */
interface PipeFields {
  readonly validatorOptions: ValidatorOptions;
  readonly transformOptions?: ClassTransformOptions;
  readonly errorHttpStatusCode: number;
  readonly isDetailedOutputDisabled?: boolean;
  readonly validateCustomDecorators: boolean;
  readonly exceptionFactory: (errors: ValidationError[]) => unknown;
}

/** The options of a plain pipe that our arguments would miss, and the one that would work them over again. */
export function optionsMissedBy(pipe: ValidationPipe): string[] {
  const fields = pipe as unknown as PipeFields;
  const { stopAtFirstError, groups, whitelist, forbidNonWhitelisted } = fields.validatorOptions;
  const options = {
    errorHttpStatusCode: fields.errorHttpStatusCode !== HttpStatus.BAD_REQUEST,
    exceptionFactory: hasOwnExceptionFactory(pipe),
    disableErrorMessages: fields.isDetailedOutputDisabled,
    stopAtFirstError,
    groups: groups?.length,
    enableImplicitConversion: fields.transformOptions?.enableImplicitConversion,
    forbidNonWhitelisted: whitelist && forbidNonWhitelisted,
    validateCustomDecorators: fields.validateCustomDecorators,
  };
  return Object.entries(options).flatMap(([name, isSet]) => (isSet ? [name] : []));
}

/** The default is a new closure for each pipe, so only its source tells it from the app's. */
function hasOwnExceptionFactory(pipe: ValidationPipe): boolean {
  const builtIn = ValidationPipe.prototype.createExceptionFactory.call(pipe);
  return String((pipe as unknown as PipeFields).exceptionFactory) !== String(builtIn);
}
