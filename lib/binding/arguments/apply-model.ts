import type { Type } from '@nestjs/common';
import { invalidField } from '../../core/invalid-input.js';
import { isPlainObject } from '../../core/plain-object.js';
import { rulesOf } from '../../models/validation-metadata.js';
import { boundProperties, bindingResultOf } from '../read/binding-result.js';
import { FieldPath } from '../read/field-path.js';

type Row = Record<string, unknown>;

/** Options of `applyModel`. */
export interface ApplyModelOptions {
  /** The property that identifies a row, or a function that names it for the rows at a path. Default `id`. */
  key?: string | ((path: string) => string);
  /** Makes the object for a new row or child, at a path such as `lines`. Default: one of its siblings' class. */
  create?: (path: string, posted: Readonly<Record<string, unknown>>) => object | undefined;
}

/** The rows that `applyModel` put into, and took out of, the entity's lists. */
export interface AppliedChanges {
  readonly added: object[];
  readonly removed: object[];
}

/**
 * Copies what was posted, and nothing else, from a bound model into a loaded entity. Child rows are matched by key,
 * `id` by default. Keys are never written: a posted key that is not among the entity's own rows makes a new row
 * without it, so a client cannot claim somebody else's.
 *
 * @example
 * ```ts
 * class OrderForm {
 *   @IsOptional() @IsString() note?: string;
 * }
 *
 * @Controller('order')
 * class OrderController {
 *   private readonly order = { id: 7, note: 'Rush', total: 90 };
 *
 *   @Patch()
 *   update(@FromBody() form: OrderForm) {
 *     applyModel(this.order, form); // changes `note` only if it was posted
 *   }
 * }
 * ```
 */
export function applyModel(entity: object, model: object, options: ApplyModelOptions = {}): AppliedChanges {
  const merger = new Merger(options);
  merger.merge(entity as Row, model as Row, '');
  // Nothing is written until everything has been matched, so a refused model leaves the entity as it was.
  for (const [target, property, value] of merger.writes) target[property] = value;
  return { added: merger.added, removed: merger.removed };
}

class Merger {
  readonly writes: [target: Row, property: string, value: unknown][] = [];
  readonly added: object[] = [];
  readonly removed: object[] = [];

  private readonly targets = new Map<object, Row>();

  constructor(private readonly options: ApplyModelOptions) {}

  merge(target: Row, model: Row, path: string): Row {
    this.targets.set(model, target);
    const key = this.keyAt(path);
    for (const property of postedProperties(model)) {
      if (property === key) continue;
      const value = this.mergeValue(
        target[property],
        model[property],
        path ? `${path}.${property}` : property,
      );
      this.writes.push([target, property, value]);
    }
    return target;
  }

  private mergeValue(current: unknown, posted: unknown, path: string): unknown {
    if (Array.isArray(posted) && (posted.some(isModel) || (Array.isArray(current) && current.some(isRow)))) {
      return this.mergeRows(Array.isArray(current) ? current.filter(isRow) : [], posted.filter(isRow), path);
    }
    if (!isModel(posted)) return posted;
    const known = this.targets.get(posted);
    if (known) return known;
    const key = this.keyAt(path);
    // A different key means a different record, so the posted values must not overwrite the loaded one.
    const isOther = isRow(current) && hasKey(posted[key]) && String(posted[key]) !== String(current[key]);
    if (isRow(current) && !isOther) return this.merge(current, posted, path);
    if (isOther) this.removed.push(current);
    return this.addRow(posted, path, isRow(current) ? current : undefined);
  }

  private mergeRows(current: readonly Row[], posted: readonly Row[], path: string): Row[] {
    const key = this.keyAt(path);
    // As text, because a database may give a string for the bigint that a form posts as a number.
    const byKey = new Map(current.filter((row) => hasKey(row[key])).map((row) => [String(row[key]), row]));
    const kept = new Set<Row>();
    const rows = posted.map((row) => {
      const match = hasKey(row[key]) ? byKey.get(String(row[key])) : undefined;
      if (!match) return this.targets.get(row) ?? this.addRow(row, path, current[0]);
      if (kept.has(match)) {
        const field = (bindingResultOf(row)?.path ?? FieldPath.named(path)).property(key);
        throw invalidField(field.key, `${field.leaf} is the key of an earlier row too`);
      }
      kept.add(match);
      return this.targets.get(row) ?? this.merge(match, row, path);
    });
    for (const row of current) if (!kept.has(row)) this.removed.push(row);
    return rows;
  }

  private addRow(posted: Row, path: string, sibling: Row | undefined): Row {
    const blank = this.options.create?.(path, posted) ?? (sibling ? blankLike(sibling) : {});
    this.added.push(blank as Row);
    return this.merge(blank as Row, posted, path);
  }

  private keyAt(path: string): string {
    const { key = 'id' } = this.options;
    return typeof key === 'string' ? key : key(path);
  }
}

/** For an object that binding did not make, every property that has a value counts as posted. */
function postedProperties(model: Row): string[] {
  const result = bindingResultOf(model);
  const bound = result && boundProperties(result).map(({ property }) => property);
  return (
    bound ??
    Object.keys(model).filter(
      (name) => model[name] !== undefined && name !== '__proto__' && name !== 'constructor',
    )
  );
}

function blankLike(sibling: object): object {
  const { constructor } = sibling;
  return isPlainObject(sibling) ? {} : new (constructor as Type<object>)();
}

function isRow(value: unknown): value is Row {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Dates, files, maps and a binder's value objects are values, which are assigned whole. */
function isModel(value: unknown): value is Row {
  return (
    isRow(value) &&
    (bindingResultOf(value) !== undefined || isPlainObject(value) || declaresProperties(value))
  );
}

function hasKey(key: unknown): boolean {
  return key !== undefined && key !== null && key !== '';
}

function declaresProperties(value: Row): boolean {
  return rulesOf(value.constructor as Type).size > 0;
}
