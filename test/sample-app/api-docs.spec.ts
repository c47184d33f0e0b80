import { Validator } from '@seriousme/openapi-schema-validator';
import { describe, expect, it } from 'vitest';
import { useSample } from './support.js';

describe("the sample's OpenAPI document", () => {
  const app = useSample();
  const document = async () => (await app.send('/docs-json')).body;

  it('is accepted by an OpenAPI validator', async () => {
    expect(await new Validator().validate(await document())).toEqual({ valid: true });
  });

  it('declares every parameter of every path', async () => {
    for (const [path, operations] of Object.entries<any>((await document()).paths)) {
      const inPath = Array.from(path.matchAll(/{(\w+)}/g), ([, name]) => name);
      for (const { parameters } of Object.values<any>(operations)) {
        const declared = parameters.filter((one: any) => one.in === 'path').map(({ name }: any) => name);
        expect([path, declared.sort()]).toEqual([path, inPath.sort()]);
      }
    }
  });

  it('has the bound parameters, bodies and refusals, beside what the app wrote', async () => {
    const { paths, components } = await document();
    expect(components.schemas.NewOrder.properties.deliverOn).toMatchObject({
      format: 'date',
      xml: { attribute: true },
    });
    const grid = paths['/{brand}/order-rows'].get;
    expect(grid.parameters.map(({ name }: any) => name)).toEqual(
      expect.arrayContaining(['filter', 'sort', 'page']),
    );
    expect(grid.parameters.find(({ name }: any) => name === 'brand').schema.enum).toEqual(['tea', 'coffee']);
    expect(Object.keys(paths['/{brand}/orders'].post.requestBody.content)).toEqual(
      expect.arrayContaining(['application/json', 'application/xml', 'application/x-www-form-urlencoded']),
    );
    expect(Object.keys(paths['/{brand}/orders/{id}'].get.responses)).toEqual(
      expect.arrayContaining(['400', '401', '403']),
    );
  });
});
