import { enumOf } from '../../../models/types/binding-type.js';
import { quote } from '../../../core/invalid-input.js';
import { scalarOf, TEXT } from '../../fields/field.js';
import {
  AGGREGATE_FUNCTIONS,
  type AggregateDescriptor,
  type AggregateFunction,
  type GroupDescriptor,
  type SortDescriptor,
  type SortDirection,
} from '../../request/descriptors.js';
import { type Place, postedAt } from '../../request/origin.js';
import { DIRECTION, memberOf, type Posted, type Reading } from '../../request/reading.js';

const FUNCTION = scalarOf(enumOf(AGGREGATE_FUNCTIONS));

export function readSort(posted: Posted, reading: Reading): SortDescriptor[] {
  const text = reading.mvcText(posted);
  if (text) return piecesOf(text, posted, reading).flatMap((piece) => parseOrder(piece, reading) ?? []);
  return reading.objects(posted).flatMap((item) => readOrder(item, reading) ?? []);
}

/** The mvc dialect has no aggregates of a level: there, the request's own apply to each. */
export function readGroups(
  posted: Posted,
  shared: AggregateDescriptor[],
  reading: Reading,
): GroupDescriptor[] {
  const groups = reading.mvcText(posted)
    ? readSort(posted, reading).map((order) => Object.assign(order, { aggregates: [...shared] }))
    : reading.objects(posted).flatMap((item) => {
        const order = readOrder(item, reading);
        const aggregates = readAggregates(memberOf(item, 'aggregates'), reading);
        return order ? Object.assign(order, { aggregates }) : [];
      });
  reading.checkDepth(groups.length, posted);
  return groups;
}

export function readAggregates(posted: Posted, reading: Reading): AggregateDescriptor[] {
  const text = reading.mvcText(posted);
  if (text) return piecesOf(text, posted, reading).flatMap((piece) => parseAggregates(piece, reading));
  return reading.objects(posted).flatMap((item) => {
    const field = reading.required<string>(memberOf(item, 'field'), TEXT);
    const aggregate = reading.required<AggregateFunction>(memberOf(item, 'aggregate'), FUNCTION);
    return field && aggregate ? postedAt({ field, aggregate }, (part) => partOf(item, part)) : [];
  });
}

function readOrder(item: Posted, reading: Reading): SortDescriptor | undefined {
  return reading.order(memberOf(item, 'field'), memberOf(item, 'dir'));
}

function partOf({ path }: Posted, part: string): Place {
  return { path: path.property(part) };
}

type Piece = Place & { readonly text: string };

/** The parts of `freight-desc~id-asc`. */
function piecesOf(text: string, { path }: Posted, reading: Reading): Piece[] {
  const pieces: Piece[] = [];
  for (const match of text.matchAll(/[^~]+/g)) {
    reading.checkLength(pieces.push({ path, offset: match.index, text: match[0] }), { path });
  }
  return pieces;
}

function parseOrder(piece: Piece, reading: Reading): SortDescriptor | undefined {
  const [field, name = 'asc'] = splitAtLastDash(piece.text);
  const dir = DIRECTION.fromText(name, reading) as SortDirection | undefined;
  if (dir) return postedAt({ field, dir }, () => piece);
  return reading.problems.add(piece, `must end in -asc or -desc, but ${quote(piece.text)} was sent`);
}

/** `freight-sum-max` names two. A field may hold dashes too, so the functions are taken from the end. */
function parseAggregates(piece: Piece, reading: Reading): AggregateDescriptor[] {
  const functions = new Set<AggregateFunction>();
  let field = piece.text;
  for (;;) {
    const [rest, name = ''] = splitAtLastDash(field);
    const aggregate = FUNCTION.fromText(name, reading) as AggregateFunction | undefined;
    if (!aggregate) break;
    functions.add(aggregate);
    field = rest;
  }
  if (functions.size === 0)
    reading.problems.add(piece, `must end in ${FUNCTION.expected}, but ${quote(piece.text)} was sent`);
  return [...functions].reverse().map((aggregate) => postedAt({ field, aggregate }, () => piece));
}

function splitAtLastDash(text: string): [before: string, after?: string] {
  const dash = text.lastIndexOf('-');
  return dash < 0 ? [text] : [text.slice(0, dash), text.slice(dash + 1)];
}
