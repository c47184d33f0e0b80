// Relies on class-transformer's `TransformOperationExecutor`, which it publishes without types.
// @ts-expect-error See above.
import * as executorModule from 'class-transformer/cjs/TransformOperationExecutor.js';
// @ts-expect-error See above.
import * as defaultsModule from 'class-transformer/cjs/constants/default-options.constant.js';
import type { Type } from '@nestjs/common';
import {
  type ClassTransformOptions,
  TransformationType,
  type TransformMetadata,
  type TypeMetadata,
} from 'class-transformer';
import { type ClassTransformation, transformationOf } from './class-transformation.js';

type Row = Record<string, unknown>;

interface Executor {
  transform(
    source: unknown,
    value: unknown,
    type: unknown,
    arrayType?: unknown,
    isMap?: boolean,
    level?: number,
  ): unknown;
}

const Executor = (
  executorModule as {
    TransformOperationExecutor: new (
      direction: TransformationType,
      options: ClassTransformOptions,
    ) => Executor;
  }
).TransformOperationExecutor;
const { defaultOptions } = defaultsModule as { defaultOptions: ClassTransformOptions };

const UNDERSTOOD_OPTIONS = ['enableImplicitConversion', 'exposeDefaultValues', 'exposeUnsetFields'];

export function areUnderstood(options: ClassTransformOptions | undefined): boolean {
  return !options || Object.keys(options).every((name) => UNDERSTOOD_OPTIONS.includes(name));
}

/**
 * class-transformer looks up a class's decorators again for every property of every object. This looks them up once,
 * and leaves every value, class and option that is out of the ordinary to the code that it inherits.
 */
export class PlannedTransformer extends Executor {
  private readonly toClass: boolean;
  private readonly isPlanned: boolean;
  private readonly settings: ClassTransformOptions;

  constructor(
    private readonly direction: TransformationType,
    options: ClassTransformOptions = {},
  ) {
    const settings = { ...defaultOptions, ...options };
    super(direction, settings);
    this.settings = settings;
    this.toClass = direction === TransformationType.PLAIN_TO_CLASS;
    this.isPlanned = areUnderstood(options);
  }

  override transform(
    source: unknown,
    value: unknown,
    type: unknown,
    arrayType?: unknown,
    isMap?: boolean,
    level = 0,
  ): unknown {
    if (typeof value !== 'object') {
      if (type === undefined) return value;
    } else if (this.isPlanned && !source && !isMap && isOrdinaryObject(value)) {
      const plan = transformationOf(type || value.constructor || Object, this.direction);
      if (plan) return this.transformObject(value, plan, level);
    }
    return super.transform(source, value, type, arrayType, isMap, level);
  }

  private transformObject(object: Row, plan: ClassTransformation, level: number): Row {
    const { toClass, settings } = this;
    const keys = Object.keys(object);
    const result = toClass ? (new (plan.type as Type)() as Row) : {};
    for (const key of keys) {
      const property = plan.properties.get(key) ?? plan.undeclared;
      if (property.isExcluded) continue;
      const given = object[key];
      const type = this.typeOf(property.declaredType, plan, key, object, result);
      const arrayType = Array.isArray(given) ? property.declaredType?.reflectedType : undefined;
      let value: unknown;
      if (!toClass) {
        const read: unknown = given instanceof Function ? given.call(object) : given;
        value = this.applyTransforms(property.transforms, given, key, object);
        value = this.transform(
          undefined,
          value === object[key] ? read : value,
          type,
          arrayType,
          read instanceof Map,
          level + 1,
        );
      } else if (property.isReadOnly || result[key] instanceof Function) {
        continue;
      } else if (given === undefined && settings.exposeDefaultValues) {
        value = result[key];
      } else {
        value = this.transform(undefined, given, type, arrayType, given instanceof Map, level + 1);
        value = this.applyTransforms(property.transforms, value, key, object);
      }
      if (value !== undefined || settings.exposeUnsetFields) result[key] = value;
    }
    return result;
  }

  private typeOf(
    declared: TypeMetadata | undefined,
    plan: ClassTransformation,
    property: string,
    object: Row,
    newObject: Row,
  ): unknown {
    if (declared)
      return declared.typeFunction
        ? declared.typeFunction({ newObject, object, property })
        : declared.reflectedType;
    return this.toClass && this.settings.enableImplicitConversion ? plan.designTypeOf(property) : undefined;
  }

  private applyTransforms(
    transforms: readonly TransformMetadata[],
    given: unknown,
    key: string,
    obj: Row,
  ): unknown {
    let value = given;
    for (const metadata of transforms)
      value = metadata.transformFn({ value, key, obj, type: this.direction, options: this.settings });
    return value;
  }
}

function isOrdinaryObject(value: object | null): value is Row {
  const isSpecial =
    value === null ||
    Array.isArray(value) ||
    value instanceof Date ||
    value instanceof Set ||
    value instanceof Map;
  return !isSpecial && !ArrayBuffer.isView(value) && typeof (value as Row).then !== 'function';
}
