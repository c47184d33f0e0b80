import type { ActionDescription } from './action.describer.js';
import { isSameParameter, unite } from './alternatives.js';
import type { Content, Document, Operation, Parameter, Response, Schema } from './document.js';
import type { OperationSite } from './operation.finder.js';
import type { SchemaCatalog } from './schemas/schema.catalog.js';

/** Adds our descriptions to a copy of an operation. What the document already says is kept. */
export class OperationWriter {
  constructor(
    private readonly document: Document,
    private readonly catalog: SchemaCatalog,
  ) {}

  write(site: OperationSite, descriptions: readonly ActionDescription[]): Operation {
    const { parameters, requestBody, success, statuses, errors } = unite(descriptions);
    const operation = { ...site.operation };
    if (statuses.length > 0) operation.responses = withStatuses(operation.responses, statuses);
    if (parameters.length === 0 && !requestBody && Object.keys(errors).length === 0) return operation;

    operation.parameters = this.parameters(site, parameters);
    if (requestBody?.content)
      operation.requestBody ??= { ...requestBody, content: this.content(requestBody.content) };
    operation.responses = { ...operation.responses };
    if (success) this.addSuccess(operation.responses, success);
    for (const [status, { description, content = {} }] of Object.entries(errors))
      operation.responses[status] ??= { description, content: this.content(content) };
    return operation;
  }

  private parameters(site: OperationSite, bound: readonly Parameter[]): Parameter[] {
    // A document is valid only if it declares every parameter of the path, bound or not.
    const unbound = site.routeParameters
      .map((name): Parameter => ({ name, in: 'path', required: true, schema: { type: 'string' } }))
      .filter((parameter) => !bound.some((one) => isSameParameter(one, parameter)));
    const ours = [...bound, ...unbound].map((parameter) => this.parameter(parameter));
    const own = site.operation.parameters ?? [];
    const written = [...own, ...(this.document.paths?.[site.path]?.parameters ?? [])].flatMap((one) =>
      one.$ref ? (this.document.components?.parameters?.[one.$ref.replace(/.*\//, '')] ?? []) : one,
    );
    return [
      ...own.map((parameter) => completed(parameter, ours)),
      ...ours.filter((parameter) => !written.some((one) => isSameParameter(one, parameter))),
    ];
  }

  private parameter({ schema, content, ...rest }: Parameter): Parameter {
    if (content) return { ...rest, content: this.content(content) };
    return { ...rest, schema: this.catalog.written(schema ?? {}) };
  }

  private addSuccess(responses: Record<string, Response>, schema: Schema): void {
    const status = Object.keys(responses).find((one) => one === '200' || one === '201');
    const response = status && responses[status];
    if (!response || response.$ref || response.content) return;
    responses[status] = {
      ...response,
      description: response.description || 'A page of rows or groups.',
      content: this.content({ 'application/json': { schema } }),
    };
  }

  private content(content: Content): Content {
    return Object.fromEntries(
      Object.entries(content).map(([type, { schema = {}, ...rest }]) => [
        type,
        { schema: this.catalog.written(schema), ...rest },
      ]),
    );
  }
}

/** Replaces the bare 201 that @nestjs/swagger writes for a POST whose answer nobody has described. */
function withStatuses(
  responses: Operation['responses'] = {},
  statuses: readonly string[],
): Operation['responses'] {
  const { 201: created, ...others } = responses;
  if (!created || created.description || created.$ref) return responses;
  return { ...Object.fromEntries(statuses.map((status) => [status, created])), ...others };
}

/** An `@ApiQuery` or `@ApiParam` that names no type gets the bound one. */
function completed(written: Parameter, ours: readonly Parameter[]): Parameter {
  const { $ref, type, enum: values, allOf, anyOf, oneOf } = written.schema ?? {};
  if (written.$ref ?? written.content ?? $ref ?? type ?? values ?? allOf ?? anyOf ?? oneOf) return written;
  const bound = ours.find((one) => isSameParameter(one, written));
  if (!bound?.schema) return written;
  const said = Object.entries(written.schema ?? {}).filter(([, value]) => value !== undefined);
  return { ...bound, ...written, schema: { ...bound.schema, ...Object.fromEntries(said) } };
}
