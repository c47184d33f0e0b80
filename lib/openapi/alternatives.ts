import { isDeepStrictEqual } from 'node:util';
import type { ActionDescription } from './action.describer.js';
import type { Parameter, RequestBody, Schema } from './document.js';

/** One description for the handlers that selectors choose among. Only what they all require is required. */
export function unite(descriptions: readonly ActionDescription[]): ActionDescription {
  return {
    parameters: uniteParameters(descriptions.map(({ parameters }) => parameters)),
    requestBody: uniteBodies(descriptions.map(({ requestBody }) => requestBody)),
    success: anyOf(descriptions.map(({ success }) => success)),
    statuses: uniteStatuses(descriptions.map(({ statuses }) => statuses)),
    errors: Object.assign({}, ...descriptions.map(({ errors }) => errors)) as ActionDescription['errors'],
  };
}

/** Names bind in any letter case. */
export function isSameParameter(left: Parameter, right: Parameter): boolean {
  return left.in === right.in && left.name.toLowerCase() === right.name.toLowerCase();
}

/** A handler that returns no result still answers a POST with 201. */
function uniteStatuses(lists: readonly (readonly string[])[]): string[] {
  if (lists.every((list) => list.length === 0)) return [];
  return [...new Set(lists.flatMap((list) => (list.length > 0 ? list : '201')))];
}

function uniteParameters(lists: readonly (readonly Parameter[])[]): Parameter[] {
  const all = lists.flat();
  return all.flatMap((parameter) => {
    const twins = all.filter((one) => isSameParameter(one, parameter));
    if (twins[0] !== parameter) return [];
    const isRequiredIn = (list: readonly Parameter[]): boolean =>
      list.some((one) => one.required && twins.includes(one));
    return {
      ...parameter,
      required: parameter.in === 'path' || lists.every(isRequiredIn),
      ...(parameter.schema && { schema: anyOf(twins.map(({ schema }) => schema)) }),
    };
  });
}

function uniteBodies(bodies: readonly (RequestBody | undefined)[]): RequestBody | undefined {
  const contents = bodies.map((body) => body?.content).filter((content) => content !== undefined);
  if (contents.length === 0) return undefined;
  const content = [...new Set(contents.flatMap(Object.keys))].map((type) => {
    const offers = contents.flatMap((one) => one[type] ?? []);
    const schema = anyOf(offers.map((offer) => offer.schema));
    return [type, { ...offers[0], schema }] as const;
  });
  return { required: bodies.every((body) => body?.required), content: Object.fromEntries(content) };
}

function anyOf(schemas: readonly (Schema | undefined)[]): Schema | undefined {
  const distinct = schemas.filter(
    (schema, index): schema is Schema =>
      schema !== undefined && schemas.findIndex((one) => isDeepStrictEqual(one, schema)) === index,
  );
  return distinct.length > 1 ? { anyOf: distinct } : distinct[0];
}
