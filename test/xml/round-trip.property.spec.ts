import { Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import fc from 'fast-check';
import {
  arrayOf,
  BindProperty,
  FromBody,
  Int,
  mapOf,
  setOf,
  XDocument,
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlParseError,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { serializeXml } from '../../lib/serialization/xml/xml.serializer.js';
import { PLATFORMS, useApp } from '../support/app.js';
import { seeded } from '../support/property.js';

class Note {
  @XmlAttribute() author?: string;
  @XmlText() text!: string;
}

class Cash {
  @BindProperty() tendered?: number;
}

class Card {
  @XmlAttribute() digits?: string;
}

// Its names are chosen to confuse a list with its items.
class Line {
  @BindProperty({ type: Int }) line?: number;
  @BindProperty() item?: string;
  @BindProperty({ type: arrayOf(() => Line) }) lines?: Line[];
}

const subTypes = [
  { name: 'cash', value: Cash },
  { name: 'card', value: Card },
];

@XmlRoot({ namespace: 'urn:orders' })
class Order {
  @XmlAttribute() @BindProperty({ type: BigInt }) id?: bigint;
  @XmlAttribute() @BindProperty({ type: arrayOf(Int) }) codes?: number[];
  @XmlElement('Customer') customer?: string;
  @BindProperty('placed at') placed?: Date;
  @BindProperty() urgent?: boolean;
  @BindProperty() total?: number;
  @BindProperty({ type: arrayOf(String) }) tags?: string[];
  @BindProperty({ type: setOf(Int) }) floors?: Set<number>;
  @BindProperty({ type: arrayOf(arrayOf(String)) }) grid?: string[][];
  @BindProperty({ type: mapOf(String, Line) }) byKey?: Map<string, Line>;
  @BindProperty({ type: Line }) line?: Line[];
  @XmlElement('Note') @Type(() => Note) notes?: Note[];
  @XmlArray('Payments', 'Payment')
  @Type(() => Object, { discriminator: { property: 'kind', subTypes } })
  payments?: object[];
}

const character = fc.oneof(
  fc.constantFrom(...'<>&"\' \t\r\n0é\u0085\u00a0\u2028😀', ']]>', '&amp;', '<!--'),
  fc
    .string({ unit: 'binary', minLength: 1, maxLength: 1 })
    .filter((one) => one >= ' ' && !/[\ufffe\uffff]/.test(one)),
);
const text = fc.string({ unit: character, maxLength: 8 });
const int = fc.maxSafeInteger();
// Integers from 2^53 up are refused on purpose.
const number = fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((value) => value + 0);
const list = <T>(item: fc.Arbitrary<T>, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value);

function instance<T extends object>(
  type: new () => T,
  fields: Record<string, fc.Arbitrary<unknown>>,
  requiredKeys: string[] = [],
) {
  return fc
    .record<any, string>(fields, { requiredKeys })
    .map((values): T => Object.assign(new type(), values));
}

const line = (depth: number): fc.Arbitrary<Line> =>
  instance(Line, {
    line: orNull(int),
    item: orNull(text),
    ...(depth > 0 && { lines: list(line(depth - 1)) }),
  });

const order = instance(Order, {
  id: fc.bigInt(),
  codes: list(int),
  customer: orNull(text),
  placed: orNull(fc.date({ noInvalidDate: true, min: new Date(-8e15), max: new Date(8e15) })),
  urgent: orNull(fc.boolean()),
  total: orNull(number),
  tags: orNull(list(orNull(text))),
  floors: list(int).map((items) => new Set(items)),
  grid: list(list(text)),
  byKey: list(fc.tuple(text, line(1))).map((entries) => new Map(entries)),
  line: orNull(list(line(2))),
  // A bare list with no items leaves nothing to read.
  notes: list(instance(Note, { author: text, text }, ['text']), 1),
  payments: list(fc.oneof(instance(Cash, { tendered: number }), instance(Card, { digits: text }))),
});
const format = fc.record({
  indent: fc.boolean(),
  omitNamespaces: fc.boolean(),
  omitDeclaration: fc.boolean(),
});

describe.each(PLATFORMS)('writing and then binding on %s', (platform) => {
  let bound: Order | undefined;

  @Controller()
  class OrdersController {
    @Post()
    create(@FromBody() order: Order) {
      bound = order;
    }
  }
  const app = useApp(platform, { controllers: [OrdersController] });

  it('returns the same DTO', async () => {
    await fc.assert(
      fc.asyncProperty(order, format, async (sent, options) => {
        const reply = await app.send('/', { body: serializeXml(sent, options), type: 'application/xml' });
        expect([reply.status, reply.text]).toEqual([201, '']);
        expect(bound).toStrictEqual(sent);
      }),
      seeded(300),
    );
  });
});

describe('the parser', () => {
  const piece = fc.constantFrom(
    ...[
      '<a>',
      '</a>',
      '<x:b xmlns:x="u"/>',
      '<a x="&#9;',
      '">',
      '<![CDATA[',
      ']]>',
      '<!--',
      '-->',
      '<?p ',
      '?>',
    ],
    ...[
      '&amp;',
      '&#13;',
      '&',
      '<',
      ' ',
      '\r\n',
      'é',
      '\ud800',
      '<!DOCTYPE a [',
      ']>',
      '<?xml version="1.0"?>',
    ],
  );
  const soup = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));

  it('refuses any text with a position, or makes a tree that survives a round trip', () => {
    let parsed = 0;
    fc.assert(
      fc.property(fc.oneof(fc.constant(''), soup), soup, (before, inside) => {
        let document: XDocument;
        try {
          document = XDocument.parse(`${before}<r>${inside}</r>`, { doctype: 'ignore' });
        } catch (error) {
          expect(error).toBeInstanceOf(XmlParseError);
          return;
        }
        parsed++;
        expect(XDocument.parse(document.toString())).toEqual(document);
      }),
      seeded(3000),
    );
    expect(parsed).toBeGreaterThan(100);
  });

  it('judges a text alike wherever the end of a chunk falls in it', () => {
    const outcomeOf = (text: string) => {
      try {
        return XDocument.parse(text)
          .toString()
          .replace(/<!--x+-->/, '');
      } catch (error) {
        return (error as XmlParseError).reason;
      }
    };
    fc.assert(
      fc.property(soup, fc.nat(30), (inside, offset) => {
        const padded = (length: number) => `<r><!--${'x'.repeat(length)}-->${inside}</r>`;
        expect(outcomeOf(padded(32 * 1024 - '<r><!---->'.length - offset))).toBe(outcomeOf(padded(1)));
      }),
      seeded(500),
    );
  });
});
