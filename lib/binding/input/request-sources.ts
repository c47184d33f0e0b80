import { UnsupportedMediaTypeException } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isBodySource, type SourceName } from '../../models/source-name.js';
import { Refusal } from '../../models/types/scalar-type.js';
import type { BodyContent } from '../../platform/body/request-body.js';
import { parseQuery } from '../../platform/body/url-encoded.parser.js';
import type { XDocument } from '../../xml/x-document.js';
import type { XmlCounts } from '../../xml/xml.options.js';
import type { ProvidedValues } from '../contracts/value-provider.js';
import { AmbientReads } from './ambient-reads.js';
import { cookieEntries, entriesOf, type Field, formFields, routeEntries, toFields } from './field-sources.js';
import type { Input } from './input.js';
import { JsonInput } from './json.input.js';
import { BodyInput } from './xml/body.input.js';
import type { RequestXmlParser } from './xml/request-xml.parser.js';

// `[0].name` and `[fig]` are keys of a form, and `[1,2]` is not.
const STARTS_JSON = /^\s*(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*(?:[{["]|[\w.-]+\s*,[^\]]*\]\s*$))/;
const STARTS_XML = /^\s*<[?!\p{L}_]/u;

/** The parts of one request, each parsed when it is first wanted. */
export class RequestSources {
  body: BodyContent = { kind: 'none' };

  /** What was read from outside the URL and the body. */
  readonly ambient = new AmbientReads();

  /** The nodes of every XML field and upload so far. Each tree lives as long as the request. */
  readonly xmlCounts: XmlCounts = { nodes: 0 };

  private document?: XDocument | Refusal;
  private readonly parts = new Map<SourceName, Field[] | Input>();
  private readonly layersByList = new Map<readonly SourceName[], Input[]>();

  constructor(
    private readonly request: MvcRequest,
    private readonly place: string,
    private readonly limits: Limits,
    private readonly parseXml: RequestXmlParser,
  ) {}

  /** The inputs of every list of sources that has been used so far. */
  get usedLayers(): Input[] {
    return [...this.layersByList.values()].flat();
  }

  /** The request's session. `place` says, in the error for a missing one, who asked. */
  session(place = this.place): Record<string, unknown> {
    const { session } = this.request;
    if (typeof session === 'object' && session !== null) return session as Record<string, unknown>;
    throw new MvcConfigurationError(
      place,
      'it binds from the session, but the request has none. Add express-session or @fastify/session.',
    );
  }

  /** The body as XML. It is parsed once, even if an `XDocument` and a model both read it. */
  xmlBody(bytes: Buffer, charset: string | undefined): XDocument | Refusal {
    return (this.document ??= this.parseXml(bytes, charset));
  }

  /** The XML in a form field or an uploaded file, as an input that is read like an XML body. */
  xmlField(sent: string | Buffer, charset?: string): BodyInput | Refusal {
    const document = this.parseXml(sent, charset, this.xmlCounts);
    return document instanceof Refusal ? document : new BodyInput(document);
  }

  /** JSON or XML that is labelled as a form would be one long key, which nothing declares. */
  refuseMislabelledBody(sources: readonly SourceName[]): void {
    const { body } = this;
    if (body.kind !== 'form' || !sources.some(isBodySource)) return;
    const key = body.entries[0]?.[0] ?? '';
    const format = STARTS_JSON.test(key) ? 'json' : STARTS_XML.test(key) && 'xml';
    if (!format) return;
    throw new UnsupportedMediaTypeException(
      `The body is ${format.toUpperCase()}, but its Content-Type says that it is a form. Send it as application/${format}`,
    );
  }

  provide(source: SourceName, values: ProvidedValues): void {
    this.parts.set(source, toFields(entriesOf(values), source));
  }

  /** The sources that hold anything, best first. Neighbouring text sources are one input. */
  layers(sources: readonly SourceName[]): Input[] {
    const known = this.layersByList.get(sources);
    if (known) return known;
    const layers: Input[] = [];
    let fields: Field[] = [];
    for (const source of sources) {
      const part = this.part(source);
      if (Array.isArray(part)) {
        fields = fields.length > 0 ? fields.concat(part) : part;
      } else {
        if (fields.length > 0) layers.push(this.ambient.watch(fields, sources));
        layers.push(part);
        fields = [];
      }
    }
    // If there is no other layer, keep an empty one, so that a lookup of an absent cookie still reaches the cache key.
    if (fields.length > 0 || layers.length === 0) layers.push(this.ambient.watch(fields, sources));
    this.layersByList.set(sources, layers);
    return layers;
  }

  private part(source: SourceName): Field[] | Input {
    const name = source === 'body' && this.body.kind === 'form' ? 'form' : source;
    let part = this.parts.get(name);
    if (!part) this.parts.set(name, (part = this.parse(name)));
    return part;
  }

  private parse(source: SourceName): Field[] | Input {
    const { request, body } = this;
    switch (source) {
      case 'route':
        return toFields(routeEntries(request), source);
      case 'query':
        return toFields(parseQuery(request.url, this.limits), source);
      case 'header':
        return toFields(entriesOf(request.headers), source);
      case 'cookie':
        return toFields(cookieEntries(request), source);
      case 'session':
        return this.ambient.watchSession(this.session());
      case 'form':
        return body.kind === 'form' ? formFields(body.entries) : [];
      case 'body':
        if (body.kind === 'xml') {
          const document = this.xmlBody(body.bytes, body.charset);
          if (document instanceof Refusal) throw invalidField('', `The body ${document.reason}`);
          return new BodyInput(document);
        }
        return body.kind === 'json' && body.value !== undefined ? new JsonInput(body.value) : [];
      default:
        return [];
    }
  }
}
