import {
  type ArgumentMetadata,
  Injectable,
  Optional,
  type Type,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { TransformationType } from 'class-transformer';
import type { ValidationError, ValidatorOptions } from 'class-validator';
import { declarationIn } from '../binding/arguments/binding-decorator.js';
import { isPlainObject } from '../core/plain-object.js';
import { UNUSUAL } from '../models/model-builder.js';
import { builderFor } from './pipe-builder.js';
import { isPlainData, mayHoldBytesOrGaps } from './plain-data.js';
import { areUnderstood, PlannedTransformer } from './planned-transformer.js';
import { PlannedValidator } from './planned-validator.js';

/** Steps that only newer versions of `ValidationPipe` have. */
interface NewerSteps {
  closeArrayGaps?(value: unknown): void;
  findNestedBinaryValues?(object: unknown): ValidationError[];
}

/** The fast path does the work of these, so a subclass that overrides one does without it. */
const REPLACED_STEPS = ['validate', 'stripProtoKeys'];

class NoProperties {}

/**
 * Nest's `ValidationPipe`, with the same options, values and errors, but several times as fast. It works without
 * `MvcModule` too. As a global pipe it also gives `From*` and `Bind*` arguments its error format and its rules.
 *
 * @example
 * ```ts
 * function configure(app: INestApplication) {
 *   app.useGlobalPipes(new MvcValidationPipe({ whitelist: true, transform: true }));
 * }
 * ```
 */
@Injectable()
export class MvcValidationPipe extends ValidationPipe {
  private readonly hasFastPath: boolean;

  constructor(@Optional() options?: ValidationPipeOptions) {
    super(options);
    const isOverridden = (step: string): boolean =>
      Reflect.get(this, step) !== Reflect.get(ValidationPipe.prototype, step);
    this.hasFastPath =
      !options?.validatorPackage && !options?.transformerPackage && !REPLACED_STEPS.some(isOverridden);
  }

  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- As in the parent, so that callers compile unchanged.
  override async transform(value: any, metadata: ArgumentMetadata): Promise<any> {
    // One of our own arguments has been converted and validated already.
    if (declarationIn(metadata.data)) return value;
    const type = this.expectedType ?? metadata.metatype;
    const isFast =
      this.hasFastPath && typeof type === 'function' && this.toValidate({ ...metadata, metatype: type });
    if (!isFast || !isPlainObject(value)) return super.transform(value, metadata);

    // Ordinary, valid input takes one generated function. The rest is transformed and validated step by step.
    let entity = this.build(value, type);
    if (!entity) {
      if (isPlainData(value)) entity = this.convert(TransformationType.PLAIN_TO_CLASS, value, type);
      if (entity?.constructor !== type) return super.transform(value, metadata);
      const errors = await this.errorsIn(entity);
      if (errors.length > 0) return this.refuse(errors, metadata);
    }
    if (this.isTransformEnabled) return entity;
    // As in `ValidationPipe`, which always sets one validator option: with any further one, it returns a plain copy.
    return Object.keys(this.validatorOptions).length > 1
      ? this.convert(TransformationType.CLASS_TO_PLAIN, entity)
      : value;
  }

  private build(value: object, type: Type): object | undefined {
    const { transformOptions, validatorOptions } = this;
    if (!areUnderstood(transformOptions)) return undefined;
    const built = builderFor(
      type,
      validatorOptions,
      Boolean(transformOptions?.enableImplicitConversion),
    )(value, 0);
    return built === UNUSUAL ? undefined : (built as object);
  }

  private convert(direction: TransformationType, value: object, type?: Type): object | undefined {
    return new PlannedTransformer(direction, this.transformOptions).transform(
      undefined,
      value,
      type,
    ) as object;
  }

  private errorsIn(entity: object): ValidationError[] | Promise<ValidationError[]> {
    if (mayHoldBytesOrGaps(entity)) {
      const steps = this as unknown as NewerSteps;
      steps.closeArrayGaps?.(entity);
      const errors = steps.findNestedBinaryValues?.(entity) ?? [];
      if (errors.length > 0) return errors;
    }
    return new PlannedValidator(this.validatorOptions).run(entity);
  }

  /**
   * What the parent does with errors differs between versions of Nest. So it is run on an empty object, by a view of
   * this pipe whose validator gives these errors. The app's transforms and constraints do not run again.
   */
  private refuse(errors: ValidationError[], metadata: ArgumentMetadata): Promise<unknown> {
    const view = Object.assign(Object.create(this) as this, {
      expectedType: undefined,
      toValidate: () => true,
      validate: (_object: object, { validationError }: ValidatorOptions) => trimmed(errors, validationError),
      exceptionFactory: this.exceptionFactory.bind(this),
    });
    return super.transform.call(view, {}, { ...metadata, metatype: NoProperties });
  }
}

function trimmed(
  errors: ValidationError[],
  shown: ValidatorOptions['validationError'] = {},
): ValidationError[] {
  for (const error of errors) {
    if (shown.target !== undefined && shown.target !== true) delete error.target;
    // class-validator's error about an unknown object has no property, and keeps its empty value.
    if (shown.value !== undefined && shown.value !== true && error.property !== undefined) delete error.value;
    trimmed(error.children ?? [], shown);
  }
  return errors;
}
