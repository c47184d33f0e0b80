import type { SourceName } from '../../models/source-name.js';
import { textOf } from '../../platform/body/form-entry.js';
import type { Member } from '../plan/type-plan.js';
import type { Field } from './field-sources.js';
import type { Input, Item } from './input.js';
import { JsonInput } from './json.input.js';
import { TextInput } from './text.input.js';

/** A value that binding read from outside the URL and the body. Null means that it was looked for and absent. */
export interface AmbientValue {
  readonly source: string;
  readonly name: string;
  readonly value: string | null;
}

const ADDRESSED_SOURCES: readonly SourceName[] = ['route', 'query', 'form', 'body', 'session'];

/** Notes which headers, cookies, session and provided values are read, because a cache key must cover them. */
export class AmbientReads {
  private readers?: (() => AmbientValue[])[];

  watch(fields: readonly Field[], sources: readonly SourceName[]): TextInput {
    const ambient = sources.filter((source) => !ADDRESSED_SOURCES.includes(source));
    if (ambient.length === 0) return new TextInput(fields);
    const input = new WatchedInput(fields);
    (this.readers ??= []).push(() => ambient.flatMap((source) => valuesRead(input, fields, source)));
    return input;
  }

  watchSession(session: Record<string, unknown>): Input {
    return new WatchedSession(session, this);
  }

  noteSession(name: string, value: unknown): void {
    (this.readers ??= []).push(() => [{ source: 'session', name, value: JSON.stringify(value) ?? null }]);
  }

  /** Records a value that an option derived from the request, such as a time zone. */
  note(value: AmbientValue): void {
    (this.readers ??= []).push(() => [value]);
  }

  values(): AmbientValue[] {
    return this.readers?.flatMap((read) => read()) ?? [];
  }
}

class WatchedSession extends JsonInput {
  readonly source = 'session';

  constructor(
    session: Record<string, unknown>,
    private readonly reads: AmbientReads,
  ) {
    super(session);
  }

  override member(member: Member): Input | undefined {
    const found = super.member(member);
    this.reads.noteSession(member.folded, found?.value);
    return found;
  }
}

class WatchedInput extends TextInput {
  readonly namesRead = new Set<string>();
  isListed = false;

  override member(member: Member): TextInput | undefined {
    this.namesRead.add(member.folded);
    return super.member(member);
  }

  override items(repeated: boolean): Item[] | undefined {
    const items = super.items(repeated);
    this.isListed ||= Boolean(items?.length);
    return items;
  }

  override entries(bare: boolean): Item[] {
    const entries = super.entries(bare);
    this.isListed ||= entries.length > 0;
    return entries;
  }

  override keys(): string[] {
    this.isListed = true;
    return super.keys();
  }

  override resplit(split: (key: string) => string[] | undefined): TextInput {
    this.isListed = true;
    return super.resplit(split);
  }
}

function valuesRead(
  { namesRead, isListed }: WatchedInput,
  fields: readonly Field[],
  source: string,
): AmbientValue[] {
  const read = fields.filter(
    (field) =>
      field.source.name === source && (isListed || namesRead.has(field.segments[0]?.toLowerCase() ?? '')),
  );
  const missing = [...namesRead].filter((name) => !read.some(({ key }) => key.toLowerCase() === name));
  return [
    ...read.map(({ key, value }) => ({ source, name: key, value: textOf(value) ?? null })),
    ...missing.map((name) => ({ source, name, value: null })),
  ];
}
