import { ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import * as rules from 'class-validator';
import fc from 'fast-check';
import { FromBody } from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { useApp } from '../support/app.js';
import { echo, portable } from '../support/echo.js';
import { seeded } from '../support/property.js';

@rules.ValidatorConstraint({ name: 'isShort', async: true })
class IsShort {
  async validate(value: unknown) {
    return String(value).length < 3;
  }
  defaultMessage() {
    return '$property of $target is too long: $value';
  }
}

// No `$`: class-validator would expand a client's `$property`, and this library keeps it as text.
const text = fc.oneof(
  fc.constantFrom('', 'a', 'a@b.co', 'ABC', '12'),
  fc.stringMatching(/^[a-zA-Z0-9 @.]{0,8}$/),
);
const number = fc.oneof(fc.integer({ min: -3, max: 12 }), fc.constant(2.5));

/** For each kind of property: the rule that gives its type, values of that type, and further rules. */
const KINDS = {
  text: {
    base: rules.IsString,
    values: text,
    more: [
      (o) => rules.Length(2, 5, o),
      (o) => rules.IsEmail({}, o),
      (o) => rules.Matches(/^[A-Z]/, o),
      rules.IsNotEmpty,
      (o) => rules.IsIn(['a', 'ABC'], o),
      (o) => rules.MaxLength(1, o),
      (o) => rules.MaxLength(4, o),
    ],
  },
  int: {
    base: rules.IsInt,
    values: fc.integer({ min: -3, max: 12 }),
    more: [
      (o) => rules.Min(1, o),
      (o) => rules.Max(9, o),
      rules.IsPositive,
      (o) => rules.IsDivisibleBy(2, o),
    ],
  },
  number: {
    base: (o) => rules.IsNumber({}, o),
    values: number,
    more: [(o) => rules.Min(0, o), (o) => rules.NotEquals(2.5, o)],
  },
  boolean: { base: rules.IsBoolean, values: fc.boolean(), more: [(o) => rules.Equals(true, o)] },
};
const GENERAL = [
  rules.IsOptional,
  rules.IsDefined,
  (o) => rules.ValidateIf((object) => object.p0 !== undefined, o),
  (o) => rules.Validate(IsShort, o),
];

const ruleOptions = fc.record(
  {
    groups: fc.subarray(['a', 'b']),
    always: fc.boolean(),
    message: fc.constantFrom<any>('$property: $constraint1 not $value', (args) => `no ${args.property}`),
    validateIf: fc.constant((_object, value) => value !== 1),
  },
  { requiredKeys: [] },
);
const property = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS), 'model'),
  isList: fc.boolean(),
  isInherited: fc.boolean(),
  picks: fc.array(fc.tuple(fc.nat(), ruleOptions), { maxLength: 3 }),
});
const shape = fc.array(fc.array(property, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });

/** Builds the first level as a class, nesting the rest, and gives it with an arbitrary of its JSON. */
function build([level, ...deeper]: any[][], mistypes: boolean): [any, fc.Arbitrary<unknown>] {
  class Parent {}
  class Model extends Parent {}
  const inputs = level.map(({ kind, isList, isInherited, picks }, index) => {
    const decorate = (decorator: PropertyDecorator) =>
      decorator((isInherited ? Parent : Model).prototype, `p${index}`);
    const always = { always: true, each: isList };
    const simple = KINDS[kind] ?? (deeper.length === 0 ? KINDS.text : undefined);
    const [nested, values] = simple ? [undefined, simple.values] : build(deeper, mistypes);
    decorate(simple ? simple.base(always) : rules.ValidateNested(always));
    if (nested) decorate(Type(() => nested));
    if (isList) decorate(rules.ArrayMaxSize(2, { always: true }));
    // Where a condition or an async rule meets a mistyped value, the binder refuses it on its own account.
    const choices = [...(simple?.more ?? []), ...(mistypes ? [] : GENERAL)];
    for (const [pick, options] of choices.length > 0 ? picks : [])
      decorate(choices[pick % choices.length]({ ...options, each: isList }));

    const mistyped =
      mistypes && simple && !isList ? [text, number, fc.boolean(), fc.constant([1]), fc.constant({})] : [];
    return [
      `p${index}`,
      fc.oneof(
        { weight: 6, arbitrary: isList ? fc.array(values, { maxLength: 3 }) : values },
        fc.constant(null),
        ...mistyped,
      ),
    ];
  });
  return [
    Model,
    fc.record(
      { ...Object.fromEntries(inputs), undeclared: number },
      { requiredKeys: [], noNullPrototype: true },
    ),
  ];
}

function flatten(errors: rules.ValidationError[], parent = ''): [string, string[]][] {
  return errors.flatMap(({ property, constraints, children = [] }) => {
    const key = /^\d+$/.test(property) ? `${parent}[${property}]` : `${parent}${parent && '.'}${property}`;
    return [
      ...(constraints ? [[key, Object.values(constraints)] as [string, string[]]] : []),
      ...flatten(children, key),
    ];
  });
}

const sorted = (entries: [string, string[]][]) =>
  Object.fromEntries(entries.map(([key, messages]) => [key, [...new Set(messages)].sort()]));

/** As under `node --disallow-code-generation-from-strings`. Gives a spy on the attempts. */
function forbidGeneratedCode() {
  const construct = vi.fn(() => {
    throw new EvalError('Code generation from strings disallowed for this context');
  });
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  onTestFinished(() => void vi.unstubAllGlobals());
  return construct;
}

describe.each([true, false])('the planned validation against ValidationPipe, unrolled: %s', (isUnrolled) => {
  const models = fc
    .sample(fc.tuple(shape, fc.subarray(['a', 'b']), fc.boolean()), seeded(60))
    .map(([levels, groups, mistypes]) => {
      const [type, input] = build(levels, mistypes);
      return { type, input, groups };
    });
  const app = useApp('fastify', {
    controllers: models.map(({ type, groups }, index) => echo(`m${index}`, FromBody({ type, groups }))),
  });

  it('gives the same verdicts, messages and values for generated DTOs and inputs', async () => {
    const attempts = isUnrolled ? undefined : forbidGeneratedCode();
    const verdicts = new Set<number>();
    const cases = fc
      .nat(models.length - 1)
      .chain((index) => fc.tuple(fc.constant(index), models[index].input));
    await fc.assert(
      fc.asyncProperty(cases, async ([index, json]) => {
        const { type, groups } = models[index];
        const pipe = new ValidationPipe({ groups, transform: true, exceptionFactory: (errors) => errors });
        const expected = await pipe.transform(structuredClone(json), { type: 'body', metatype: type }).then(
          (value) => ({
            value: JSON.parse(
              JSON.stringify(value, (key, item) => (key === 'undeclared' ? undefined : item)),
            ),
          }),
          (errors) => ({ errors: sorted(flatten(errors)) }),
        );
        const { status, body } = await app.send(`/m${index}`, { json });
        verdicts.add(status);
        expect(status === 200 ? portable(body) : { errors: sorted(Object.entries(body.errors)) }).toEqual(
          expected,
        );
      }),
      seeded(800),
    );
    expect([...verdicts].sort()).toEqual([200, 400]);
    if (attempts) expect(attempts).toHaveBeenCalled();
  });
});
