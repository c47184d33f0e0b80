import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { publicData } from '../../lib/serialization/json/public-data.js';
import { seeded } from '../support/property.js';

class Owner {
  @Exclude() secret?: string;
  @Expose({ name: 'shown' }) name?: string;
}

const FIELDS = ['a', 'b', 'c', '7'];
const DECORATORS = {
  exclude: Exclude(),
  excludeOnInput: Exclude({ toClassOnly: true }),
  excludeOnOutput: Exclude({ toPlainOnly: true }),
  expose: Expose(),
  exposeOnInput: Expose({ toClassOnly: true }),
  exposeToStaff: Expose({ groups: ['staff'] }),
  rename: Expose({ name: 'renamed' }),
  renameAsField: Expose({ name: 'a' }),
  wrap: Transform(({ value, key }) => ({ [key]: value })),
  readSibling: Transform(({ obj }) => obj.b, { toPlainOnly: true }),
  transformOnInput: Transform(() => 'never', { toClassOnly: true }),
  transformForStaff: Transform(() => 'never', { groups: ['staff'] }),
  type: Type(() => Owner),
};

const decorated = fc.record({
  whole: fc.constantFrom(undefined, undefined, 'exclude', 'expose'),
  members: fc.array(
    fc.tuple(fc.constantFrom(...FIELDS, 'getter'), fc.constantFrom(...Object.keys(DECORATORS))),
  ),
  exposesMethod: fc.boolean(),
});

const owner = fc.record(
  { secret: fc.string(), name: fc.string() },
  { requiredKeys: [], noNullPrototype: true },
);
const simple = fc.oneof(
  fc.constantFrom(null, undefined, true, 1.5, ''),
  fc.date({ noInvalidDate: true }),
  owner,
  owner.map((values) => Object.assign(new Owner(), values)),
);
const list = fc.array(simple, { maxLength: 2 });
const value = fc.oneof(
  simple,
  list,
  list.map((items) => new Set(items)),
);
// Objects of one class differ in which keys they own, and in the order of those.
const entries = fc.array(fc.tuple(fc.constantFrom(...FIELDS, 'undeclared'), value), { maxLength: 5 });

function declare({ whole, members, exposesMethod }: any, parent: any) {
  class Entity extends parent {
    get getter() {
      return this.a;
    }
    method() {
      return this.c;
    }
  }
  if (whole) DECORATORS[whole](Entity);
  for (const [key, decorator] of members) DECORATORS[decorator](Entity.prototype, key);
  if (exposesMethod) Expose()(Entity.prototype, 'method');
  return Entity;
}

describe('the data that json() sends', () => {
  it('is what instanceToPlain gives, in the same order, for any decorators and keys', () => {
    const objects = fc.array(fc.tuple(fc.boolean(), entries), { minLength: 2, maxLength: 6 });
    fc.assert(
      fc.property(decorated, decorated, objects, (base, derived, contents) => {
        const Base = declare(base, class {});
        const Derived = declare(derived, Base);
        const entities = contents.map(([isDerived, own]) =>
          Object.assign(new (isDerived ? Derived : Base)(), Object.fromEntries(own)),
        );
        expect(JSON.stringify(publicData(entities))).toBe(JSON.stringify(instanceToPlain(entities)));
      }),
      seeded(500),
    );
  });

  it('keeps each object to its own keys where a class holds others of its kind', () => {
    class Node {
      @Exclude() secret?: string;
    }
    const node = (values: object) => Object.assign(new Node(), { secret: 'x' }, values);
    expect(publicData([node({ child: node({ b: 1 }), a: 2 }), node({ b: 3 })])).toEqual([
      { child: { b: 1 }, a: 2 },
      { b: 3 },
    ]);
  });

  it('keeps a key named __proto__ as data in the first object of a class', () => {
    class Fresh {
      @Exclude() secret?: string;
    }
    const entity = Object.setPrototypeOf(JSON.parse('{"__proto__":{"a":1},"secret":2}'), Fresh.prototype);
    expect(JSON.stringify(publicData(entity))).toBe('{"__proto__":{"a":1}}');
  });

  it('keeps a key named __proto__ as data in an entity and in a map', () => {
    const entity = Object.setPrototypeOf(JSON.parse('{"__proto__":1,"secret":2}'), Owner.prototype);
    expect(JSON.stringify(publicData([entity, new Map([['__proto__', 1]])]))).toBe(
      '[{"__proto__":1},{"__proto__":1}]',
    );
  });
});
