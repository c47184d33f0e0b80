// Generated classes, options and inputs, for comparing MvcValidationPipe with the pipe of whichever Nest is installed.
import { inspect } from 'node:util';
import { UnprocessableEntityException, ValidationPipe } from '@nestjs/common';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as rules from 'class-validator';
import fc from 'fast-check';
import { MvcValidationPipe } from 'nestjs-mvc-kit';

/** Every call of the app's own code, in order. */
const calls: string[] = [];
const noted =
  (name: string, run: (...args: any[]) => any) =>
  (...args: any[]) => (calls.push(name), run(...args));
const custom = (name: string, validate: (...args: any[]) => any, options?: object) =>
  rules.ValidateBy(
    {
      name,
      constraints: [7],
      validator: {
        validate: noted(name, validate),
        defaultMessage: () => '$property: $value, $constraint1 in $target',
      },
    },
    options,
  );
const transform = (name: string, run: (args: any) => unknown, options?: object) =>
  Transform(noted(name, run), options);

type Maker = (nested: any) => PropertyDecorator;

const COMMON: Record<string, Maker> = {
  string: () => rules.IsString(),
  int: () => rules.IsInt(),
  min: () => rules.Min(2, { message: (args) => `${args.property} is ${inspect(args.value)}` }),
  eachLength: () => rules.MaxLength(1, { each: true }),
  optional: () => rules.IsOptional(),
  defined: () => rules.IsDefined(),
  allow: () => rules.Allow(),
  grouped: () => rules.IsNotEmpty({ groups: ['a'] }),
  always: () => rules.IsBoolean({ always: true }),
  condition: () => rules.ValidateIf(noted('condition', (object) => object.b !== 1)),
  own: () => custom('own', (value, { object }) => value !== object.a),
  later: () => custom('later', async (value) => value !== 'x'),
  eachLater: () =>
    custom('eachLater', (value) => (value === 1 ? Promise.resolve(false) : true), { each: true }),
  nested: () => rules.ValidateNested(),
  typed: (nested) => Type(() => nested),
  model: (nested) => (target, key) => (
    Type(() => nested)(target, key),
    rules.ValidateNested({ each: true })(target, key)
  ),
  number: () => Type(() => Number),
  date: () => Type(() => Date),
  trim: () => transform('trim', ({ value }) => (typeof value === 'string' ? value.trim() : value)),
  double: () =>
    transform('double', ({ value }) => (typeof value === 'number' ? value * 2 : value), {
      toClassOnly: true,
    }),
  sibling: () =>
    transform('sibling', ({ obj, key, type, options }) => obj.b ?? `${key}${type}${inspect(options)}`),
  exclude: () => Exclude(),
};

const RARE: Record<string, Maker> = {
  context: () => rules.IsString({ context: { code: 1 } }),
  onlyIf: () => rules.IsInt({ validateIf: (_: unknown, value: unknown) => value !== 'x' } as any),
  promise: () => rules.ValidatePromise(),
  bytes: () => transform('bytes', ({ value }) => Buffer.from(String(value))),
  set: () => transform('set', ({ value }) => new Set([value].flat())),
  map: () => transform('map', ({ value }) => new Map([['k', value]])),
  gone: () => transform('gone', () => undefined),
  throws: () => transform('throws', ({ value }) => value.length),
  groupedTransform: () => transform('grouped', () => 'g', { groups: ['a'] }),
  hidden: () => Exclude({ toPlainOnly: true }),
  expose: () => Expose(),
  renamed: () => Expose({ name: 'c' }),
  reflected: () => Type(),
  chosen: (nested) => Type((help) => (help?.object.a ? nested : String)),
  kinds: (nested) =>
    Type(() => nested, { discriminator: { property: 'a', subTypes: [{ name: 'x', value: nested }] } }),
};

const DECORATORS = { ...COMMON, ...RARE };
const DESIGN_TYPES = { String, Number, Boolean, Date, Array, Object, Map, Set, nested: undefined };
const NAMES = ['a', 'b', 'c'];

const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 12) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const keyOf = (object: object) => fc.constantFrom(...Object.keys(object));

const property = fc.record({
  name: fc.constantFrom(...NAMES),
  decorators: fc.array(often(keyOf(COMMON), keyOf(RARE)), { maxLength: 3 }),
  designType: keyOf(DESIGN_TYPES),
  member: often(fc.constant('none'), fc.constantFrom('default', 'getter', 'method', 'setter'), 4),
  isInherited: often(fc.constant(false), fc.constant(true), 4),
});
const classShape = fc.array(property, { maxLength: 3 });

function classFrom(shape: any[], nested?: any) {
  class Base {}
  class Model extends Base {
    constructor() {
      super();
      for (const { name, member } of shape) if (member === 'default') Reflect.set(this, name, 3);
    }
  }
  for (const { name, decorators, designType, member, isInherited } of shape) {
    const { prototype } = isInherited ? Base : Model;
    const descriptor = {
      getter: { get: () => 5 },
      method: { value: () => 5 },
      setter: { get: () => 5, set() {} },
    }[member as string];
    if (descriptor) Object.defineProperty(prototype, name, { ...descriptor, configurable: true });
    Reflect.defineMetadata(
      'design:type',
      (DESIGN_TYPES as any)[designType] ?? nested ?? Model,
      prototype,
      name,
    );
    for (const decorator of decorators) DECORATORS[decorator]!(nested ?? Model)(prototype, name);
  }
  return Model;
}

const flag = often(fc.constant(undefined), fc.boolean(), 1);
const rareFlag = often(fc.constant(undefined), fc.boolean(), 3);
const rarely = (...values: unknown[]) =>
  often<unknown>(fc.constant(undefined), fc.constantFrom(...values), 3);
const options = fc
  .record({
    transform: flag,
    whitelist: flag,
    forbidNonWhitelisted: rareFlag,
    forbidUnknownValues: rareFlag,
    skipMissingProperties: rareFlag,
    skipNullProperties: rareFlag,
    skipUndefinedProperties: rareFlag,
    stopAtFirstError: flag,
    dismissDefaultMessages: rareFlag,
    disableErrorMessages: rareFlag,
    validateCustomDecorators: rareFlag,
    always: rareFlag,
    strictGroups: rareFlag,
    groups: rarely([], ['a'], ['b']),
    errorHttpStatusCode: rarely(422),
    errorFormat: rarely('grouped'),
    maxErrorMessagesLength: rarely(30),
    validationError: rarely({ target: true }, { value: false }, { target: false, value: true }),
    exceptionFactory: fc.constantFrom(
      undefined,
      (errors: unknown) => new UnprocessableEntityException({ errors }),
    ),
    transformOptions: rarely(
      { enableImplicitConversion: true },
      { enableImplicitConversion: true, exposeUnsetFields: false },
      { exposeDefaultValues: true },
      { excludeExtraneousValues: true },
      { groups: ['a'] },
    ),
  })
  .map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)));

const scalar = fc.constantFrom(1, 3, 0, '', 'x', ' y ', '2', '$target', '2031-03-04', true, null, undefined);
const key = often(
  fc.constantFrom(...NAMES, 'extra'),
  fc.constantFrom('toString', 'constructor', 'prototype', '__proto__', '4', 'length'),
  30,
);
const objectOf = (value: fc.Arbitrary<unknown>) =>
  fc.array(fc.tuple(key, value), { maxLength: 4 }).map((entries) => Object.fromEntries(entries));
const around = (value: fc.Arbitrary<unknown>) =>
  fc.oneof(scalar, objectOf(value), fc.array(fc.oneof(value, objectOf(value)), { maxLength: 2 }));
const input = often<unknown>(objectOf(around(around(scalar))), around(scalar));

const anyCase = fc.record({
  outer: classShape,
  inner: classShape,
  options,
  inputs: fc.array(input, { minLength: 3, maxLength: 3 }),
  type: often(fc.constant('body'), fc.constantFrom('query', 'custom')),
  isExpectedType: often(fc.constant(false), fc.constant(true)),
});

// Few of those are valid and free of the app's own code, as the generated path needs. These mostly are.
const PLAIN_DECORATORS = [
  'optional',
  'optional',
  'allow',
  'allow',
  'defined',
  'eachLength',
  'nested',
  'typed',
  'model',
  'model',
  'number',
  'date',
  'exclude',
  'reflected',
  'string',
];
const plainShape = fc
  .tuple(
    ...NAMES.map(() => fc.tuple(property, fc.array(fc.constantFrom(...PLAIN_DECORATORS), { maxLength: 2 }))),
  )
  .map((all) =>
    all.map(([one, more], at) => ({
      ...one,
      name: NAMES[at],
      decorators: [...(at < 2 ? ['optional'] : []), ...more],
    })),
  );
const plainCase = fc
  .tuple(anyCase, plainShape, plainShape)
  .map(([one, outer, inner]) => ({ ...one, outer, inner }));

export const pipeCase = fc.oneof(anyCase, plainCase);

/** Text that shows classes, the order of keys and the holes of arrays. */
const shown = (value: unknown) => inspect(value, { depth: null });

async function outcomeOf(pipe: ValidationPipe, given: unknown, metadata: any) {
  const value = structuredClone(given);
  calls.length = 0;
  const outcome = await pipe.transform(value, metadata).then(
    (result) => ({ isValid: true, result: shown(result), isSameObject: result === value }),
    (error) => ({
      isValid: false,
      error: error.getResponse ? shown([error.name, error.getStatus(), error.getResponse()]) : error.name,
    }),
  );
  return { ...outcome, input: shown(value), calls: [...calls] };
}

/** What Nest's pipe and ours make of each input. */
export async function outcomesOf({ outer, inner, options, inputs, type, isExpectedType }: any) {
  const model = classFrom(outer, classFrom(inner));
  const settings = isExpectedType ? { ...options, expectedType: model } : options;
  const metadata = { type, metatype: isExpectedType ? Object : model };
  const outcomes = { theirs: [] as any[], ours: [] as any[] };
  for (const given of inputs) {
    outcomes.theirs.push(await outcomeOf(new ValidationPipe(settings), given, metadata));
    outcomes.ours.push(await outcomeOf(new MvcValidationPipe(settings), given, metadata));
  }
  return outcomes;
}
