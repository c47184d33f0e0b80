import { inspect } from 'node:util';
import { Controller, Post } from '@nestjs/common';
import { Exclude, Transform, Type } from 'class-transformer';
import * as rules from 'class-validator';
import fc from 'fast-check';
import {
  applyModel,
  arrayOf,
  BindModelState,
  BindNever,
  BindProperty,
  DateOnly,
  Decimal,
  FromBody,
  Int,
  ModelState,
  setOf,
} from 'nestjs-mvc-kit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { JsonBuilder } from '../../lib/binding/validation/json-builder.js';
import { UNUSUAL } from '../../lib/models/model-builder.js';
import { startApp } from '../support/app.js';
import { seeded } from '../support/property.js';

let appCalls = 0;
const counted = (result: unknown) => (): any => (appCalls++, result);

/** How a property is declared, and values that mostly fit it. */
const KINDS: Record<
  string,
  (nested: any, fit: fc.Arbitrary<unknown>) => [PropertyDecorator[], fc.Arbitrary<unknown>]
> = {
  text: () => [[rules.IsString(), rules.MaxLength(3)], fc.constantFrom('a', '', ' ')],
  int: () => [[rules.IsInt(), rules.Min(0)], fc.constantFrom(0, 7)],
  converted: () => [[Type(() => Number), rules.IsNumber()], fc.constantFrom(1.5, '2', true)],
  date: () => [[Type(() => Date), rules.IsDate()], fc.constantFrom('2031-03-04T05:06:07Z', '2031-03-04', 0)],
  day: () => [[BindProperty({ type: DateOnly, required: true })], fc.constant('2031-03-04')],
  money: () => [[BindProperty({ type: Decimal })], fc.constantFrom('1.50', 2)],
  ints: () => [
    [BindProperty({ type: arrayOf(Int) }), rules.Max(5, { each: true })],
    fc.array(fc.constantFrom(1, '2'), { maxLength: 3 }),
  ],
  set: () => [[BindProperty({ type: setOf(Int) })], fc.constant([1, 1])],
  nestedText: () => [[rules.IsString(), rules.ValidateNested()], fc.constant('a')],
  model: (nested, fit) => [[Type(() => nested), rules.ValidateNested()], fit],
  unchecked: (nested, fit) => [[Type(() => nested), rules.Allow()], fit],
  models: (nested, fit) => [[BindProperty({ type: arrayOf(nested) })], fc.array(fit, { maxLength: 3 })],
};

const EXTRAS: Record<string, PropertyDecorator> = {
  optional: rules.IsOptional(),
  defined: rules.IsDefined(),
  never: BindNever(),
  excluded: Exclude(),
  transformed: Transform(({ value }) => (appCalls++, value)),
  conditional: rules.ValidateIf(counted(true)),
  custom: rules.ValidateBy({ name: 'custom', validator: { validate: counted(true) } }),
};

const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight: number) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const ANYTHING = fc.constantFrom(null, 'long text', -1, 2 ** 60, false, [], [null], [[1]], {}, { p0: 'a' });

const shape = fc.array(
  fc.record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    extra: often(fc.constantFrom('optional', undefined), fc.constantFrom(...Object.keys(EXTRAS)), 4),
    initial: often<unknown>(fc.constant(undefined), fc.constantFrom(1, 'a', [], null, {}), 4),
  }),
  { minLength: 1, maxLength: 3 },
);

class Leaf {
  @rules.IsOptional() @rules.IsInt() id?: number;
}

/** A class of this shape, and JSON for it that is right more often than not. */
function modelOf(
  properties: any[],
  [nested, fit]: [any, fc.Arbitrary<unknown>],
): [any, fc.Arbitrary<unknown>] {
  class Model {
    constructor() {
      properties.forEach(
        ({ initial }, at) => initial !== undefined && Reflect.set(this, `p${at}`, structuredClone(initial)),
      );
    }
  }
  const members = properties.map(({ kind, extra }, at) => {
    const [decorators, values] = KINDS[kind]!(nested, fit);
    for (const decorate of [...decorators, ...(extra ? [EXTRAS[extra]!] : [])])
      decorate(Model.prototype, `p${at}`);
    const name = often(fc.constant(`p${at}`), fc.constantFrom(`P${at}`, 'other'), 30);
    return fc.tuple(name, often(values, fc.oneof(ANYTHING, fc.constant(undefined)), 6));
  });
  const json = fc
    .tuple(fc.tuple(...members), fc.boolean())
    .map(([all, isReversed]) => Object.fromEntries(isReversed ? all.toReversed() : all));
  return [Model, json];
}

function describeBinding(model: object, state: ModelState) {
  const merged = {};
  applyModel(merged, model);
  const outcome = { shown: inspect([model, merged], { depth: null }), errors: state.errors, appCalls };
  appCalls = 0;
  return outcome;
}

it('the generated path for JSON gives what the general path gives', async () => {
  const leaf: [any, fc.Arbitrary<unknown>] = [Leaf, fc.constantFrom({}, { id: 1 })];
  const models = fc
    .sample(fc.tuple(shape, shape), seeded(80))
    .map(([outer, inner]) => modelOf(outer, modelOf(inner, leaf)));
  const controllers = models.map(([type], at) => {
    @Controller(`${at}`)
    class ModelsController {
      @Post('generated') generated(
        @FromBody({ type, allowMarkup: true }) model: object,
        @BindModelState() state: ModelState,
      ) {
        return describeBinding(model, state);
      }
      // Checking for markup takes the general path, and no generated text holds any.
      @Post('general') general(@FromBody({ type }) model: object, @BindModelState() state: ModelState) {
        return describeBinding(model, state);
      }
    }
    return ModelsController;
  });
  const mvc = { binding: { requestValidation: true }, limits: { values: 8, collectionItems: 2 } };
  const app = await startApp('fastify', { controllers, mvc });
  onTestFinished(app.close);
  const builds = vi.spyOn(JsonBuilder.prototype, 'build');

  for (const [at, [, inputs]] of models.entries()) {
    for (const json of fc.sample(inputs, { ...seeded(1), numRuns: 12 })) {
      const answerOf = (path: string) => (
        (appCalls = 0),
        app.send(`/${at}/${path}`, { json }).then(({ status, body }) => [status, body])
      );
      expect(await answerOf('generated'), JSON.stringify(json)).toEqual(await answerOf('general'));
    }
  }
  const built = builds.mock.results.filter(({ value }) => value !== UNUSUAL);
  expect(builds).toHaveBeenCalledTimes(models.length * 12);
  expect(built.length).toBeGreaterThan(models.length * 2);
});
