import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isPlainObject } from '../../core/plain-object.js';
import type { PathTemplate } from '../../platform/http/path-template.js';
import { textsOf, type UrlValues, withQuery } from './url-values.js';

const DOT_SEGMENT = /\/\.\.?(?=\/|$)/;
/** Two parameters in one segment, and the text between them: `:id-:slug`, or `:name{.:extension}`. */
const NEIGHBOURS = /:(\w+)\{?([^\w/:{}()\\][^/:{}()\\]*)(?=:(\w+))/g;

/** The paths of one action, from which it writes the action's URLs. */
export class ActionRoute {
  constructor(
    /** `OrdersController.show`, for messages. */
    private readonly name: string,
    private readonly templates: readonly PathTemplate[],
    /** The parameters of the controller's own path, which default to the request's. */
    private readonly sharedParameters: readonly string[],
    /** Such as `/v2/`. */
    private readonly versionSegments: readonly string[],
  ) {}

  /** Takes the path that holds the most of `values`, and puts the others in the query. */
  url(values: UrlValues, request: MvcRequest | undefined): string {
    const texts = this.routeTexts(values, request);
    const has = (name: string): boolean => texts.has(name);
    const candidates = this.templatesFor(request).map((template) => {
      const names = template.namesFor(has);
      return { template, names, missing: names.filter((name) => !has(name)) };
    });
    const [best] = candidates.sort(
      (left, right) => left.missing.length - right.missing.length || right.names.length - left.names.length,
    );
    const { template, names, missing } = best as (typeof candidates)[number];
    if (missing.length > 0) throw this.missingError(template, missing, request);

    this.checkNeighbours(template, names, texts);
    const path = template.write(texts);
    if (DOT_SEGMENT.test(path)) {
      throw this.error(
        `a browser would take the "." or ".." out of ${path}. Pass such a value in the query.`,
      );
    }
    return withQuery(
      path,
      Object.entries(values).filter(([name]) => !names.includes(name)),
    );
  }

  /** The values that could fill a path. Empty text cannot, as no route matches it. */
  private routeTexts(values: UrlValues, request: MvcRequest | undefined): Map<string, string> {
    const texts = new Map<string, string>();
    // The request of a status page may have reached no route.
    const current = this.sharedParameters.map((name) => [name, request?.params?.[name]] as const);
    for (const [name, value] of [...current, ...Object.entries(values)]) {
      if ([value].flat().some(isPlainObject)) {
        throw this.error(
          `"${name}" is an object. Give text, a number, a boolean, a date or a list of those.`,
        );
      }
      const text = textsOf(value).join('/');
      if (text !== '') texts.set(name, text);
      else if (value !== undefined) texts.delete(name);
    }
    return texts;
  }

  /** A link stays in the request's URI version, if the action has that version too. */
  private templatesFor(request: MvcRequest | undefined): readonly PathTemplate[] {
    if (!request || this.versionSegments.length === 0) return this.templates;
    const current = `${(request.originalUrl ?? request.url).split('?', 1)[0]}/`;
    const version = this.versionSegments.find((segment) => current.includes(segment));
    const same = this.templates.filter(({ path }) => version && `${path}/`.includes(version));
    return same.length > 0 ? same : this.templates;
  }

  /** A router splits a segment at its last separator, so `7-earl-grey` would be read as `7-earl` and `grey`. */
  private checkNeighbours({ path }: PathTemplate, used: string[], texts: ReadonlyMap<string, string>): void {
    for (const [, first = '', separator = '', second = ''] of path.matchAll(NEIGHBOURS)) {
      const name = used.includes(second) ? second : first;
      if (used.includes(name) && texts.get(name)?.includes(separator)) {
        throw this.error(
          `its route ${path} would split the value of "${name}" at its "${separator}". Give it a segment of its own.`,
        );
      }
    }
  }

  private missingError({ path }: PathTemplate, missing: string[], request: MvcRequest | undefined): Error {
    const couldDefault = !request && missing.some((name) => this.sharedParameters.includes(name));
    const hint = couldDefault ? ", or pass the request to take the controller's parameters from" : '';
    return this.error(`its route is ${path}, so give a value for "${missing.join('" and "')}"${hint}.`);
  }

  private error(problem: string): Error {
    return new MvcConfigurationError(`The URL of ${this.name}`, problem);
  }
}
