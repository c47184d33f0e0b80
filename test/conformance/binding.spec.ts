import { arrayOf, type BindingType, BindProperty, enumOf, FromRequest, Int, mapOf } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { readCases } from '../support/cases.js';
import { echo } from '../support/echo.js';

const SIMPLE = { string: String, int: Int, number: Number, boolean: Boolean, date: Date };

function typeOf(spec: any): BindingType {
  if (typeof spec === 'string') return SIMPLE[spec];
  if (spec.enum) return enumOf(spec.enum);
  if (spec.array) return arrayOf(typeOf(spec.array));
  if (spec.map) return mapOf(typeOf(spec.map[0]), typeOf(spec.map[1]));
  class Model {}
  for (const [name, type] of Object.entries(spec.object))
    BindProperty({ type: typeOf(type) })(Model.prototype, name);
  return Model;
}

const cases = readCases('binding.jsonl');
const foldedKeys = (keys: string[]) => keys.map((key) => key.toLowerCase()).sort();

describe.each(PLATFORMS)('binding cases on %s', (platform) => {
  const app = useApp(platform, {
    controllers: cases.map(({ id, param, type, request }) =>
      echo([id, ...Object.keys(request.route ?? {})].join('/:'), FromRequest(param, { type: typeOf(type) })),
    ),
  });

  it.each(cases)('$id: $rule', async ({ id, request, expected }) => {
    const path = [id, ...Object.values<string>(request.route ?? {})].map(encodeURIComponent).join('/');
    const reply = await app.send(`/${path}?${request.query ?? ''}`, { form: request.form });

    if (expected.errors) {
      expect(reply.status).toBe(400);
      expect(foldedKeys(Object.keys(reply.body.errors))).toEqual(foldedKeys(expected.errors));
    } else {
      expect({ status: reply.status, body: reply.body }).toEqual({ status: 200, body: expected });
    }
  });
});
