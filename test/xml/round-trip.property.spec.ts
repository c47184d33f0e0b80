import { Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import fc from 'fast-check';
import {
  arrayOf,
  BindProperty,
  DateOnly,
  Decimal,
  FromBody,
  Int,
  mapOf,
  setOf,
  TimeOnly,
  XDocument,
  XElement,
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
import { contentOf } from '../support/xml-content.js';

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

class Note {
  @XmlAttribute() author?: string;
  @XmlText({ cdata: true }) text!: string;
}

class Cash {
  @BindProperty() tendered?: number;
}

@XmlRoot({ namespace: 'urn:cards' })
class Card {
  @XmlAttribute() digits?: string;
}

@XmlRoot({ namespace: '' })
class Gift {
  @XmlAttribute() type!: string;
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

const OneOfThree = () =>
  Type(() => Object, {
    discriminator: { property: 'kind', subTypes: [...subTypes, { name: 'gift voucher', value: Gift }] },
  });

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
  @XmlElement({ kind: 'xsi:type' }) @OneOfThree() deposit?: object;
  @XmlElement({ kind: 'xsi:type' }) @OneOfThree() byTill?: Map<string, object>;
  @XmlArray({ kind: 'xsi:type', itemNamespace: 'urn:items' }) @OneOfThree() typed?: object[];
  @XmlArray({ kind: 'element' }) @OneOfThree() named?: object[];
  @XmlElement({ kind: 'element' }) @OneOfThree() mixed?: object[];
  @XmlElement({ cdata: true }) html?: string;
  @BindProperty({ type: Decimal }) amount?: string;
  @XmlAttribute() @BindProperty({ type: DateOnly }) due?: string;
  @BindProperty({ type: TimeOnly }) closes?: string;
  @BindProperty({ type: Buffer }) seal?: Buffer;
  @XmlElement() extension?: XElement;
}

const character = fc.oneof(
  fc.constantFrom(...'<>&"\' \t\r\n0é\u0085\u00a0\u2028😀', ']]>', '&amp;', '<!--'),
  fc
    .string({ unit: 'binary', minLength: 1, maxLength: 1 })
    .filter((one) => one >= ' ' && !/[\ufffe\uffff]/.test(one)),
);
const text = fc.string({ unit: character, maxLength: 8 });
const int = fc.maxSafeInteger();
// From 2^53 to 1e21, digits bind only to a BigInt or a Decimal.
const number = fc
  .double({ noNaN: true, noDefaultInfinity: true })
  .filter((value) => Math.abs(value) < 2 ** 53 || Math.abs(value) >= 1e21)
  .map((value) => value + 0);
const isoDate = fc
  .date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('9999-12-31') })
  .map((date) => date.toISOString());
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

const payment = fc.oneof(
  instance(Cash, { tendered: number }),
  instance(Card, { digits: text }),
  instance(Gift, { type: text }, ['type']),
);

// The same few prefixes and namespaces stand in every role, so that they clash.
const prefix = fc.constantFrom('a', 'b', 'ns1', 'xsi');
const uri = fc.constantFrom('urn:orders', 'urn:cards', 'urn:items', 'urn:other', XSI);
const prefixes = fc.dictionary(fc.oneof(prefix, fc.constant('')), uri, { maxKeys: 3 });
const declarations = (uris: Record<string, string>) =>
  Object.entries(uris)
    .map(([name, value]) => ` xmlns${name && ':'}${name}="${value}"`)
    .join('');
const qualified = fc.option(prefix).map((one) => (one ? `${one}:` : ''));

const markup = (depth: number): fc.Arbitrary<string> =>
  fc
    .tuple(
      qualified,
      prefixes,
      fc.boolean(),
      qualified,
      fc.option(qualified),
      depth > 0 ? list(markup(depth - 1)) : fc.constant(['x']),
    )
    .map(([own, uris, undeclares, attribute, type, children]) => {
      const declared = declarations(undeclares ? { ...uris, '': '' } : uris);
      const typed = type === null ? '' : ` i:type="${type}T"`;
      return `<${own}e${declared} ${attribute}id="1"${typed}>${children.join('')}</${own}e>`;
    });
const tree = markup(2).map((inner) => {
  const declared = declarations({ a: 'urn:a', b: 'urn:cards', ns1: 'urn:n', xsi: 'urn:x', i: XSI });
  return XDocument.parse(`<r${declared}><extension>${inner}</extension></r>`);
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
  deposit: orNull(payment),
  byTill: list(fc.tuple(text, payment)).map((entries) => new Map(entries)),
  typed: orNull(list(payment)),
  named: orNull(list(payment)),
  mixed: list(payment, 1),
  html: orNull(text),
  amount: fc.stringMatching(/^-?[1-9]\d{0,25}(\.\d{1,25})?$/),
  due: isoDate.map((iso) => iso.slice(0, 10)),
  closes: isoDate.map((iso) => iso.slice(11, 19)),
  seal: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  extension: tree.map(({ root }) => root.element('extension')),
});
const format = fc.record({
  indent: fc.boolean(),
  omitNamespaces: fc.boolean(),
  omitDeclaration: fc.boolean(),
  prefixes: fc.option(prefixes, { nil: undefined }),
  doctype: fc.option(
    fc.record({ name: fc.constant('Order'), systemId: text.map((one) => one.replaceAll("'", '')) }),
    { nil: undefined },
  ),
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
  const app = useApp(platform, { controllers: [OrdersController], mvc: { xml: { doctype: 'ignore' } } });

  it('returns the same DTO', async () => {
    await fc.assert(
      fc.asyncProperty(order, format, async (sent, options) => {
        const reply = await app.send('/', { body: serializeXml(sent, options), type: 'application/xml' });
        expect([reply.status, reply.text]).toEqual([201, '']);
        // Inner XML may come back under other prefixes, or with no namespaces where that was asked for.
        const comparable = ({ extension, ...rest }: Order) => [
          rest,
          extension && (options.omitNamespaces ? extension.descendants().length : contentOf(extension)),
        ];
        expect(comparable(bound!)).toStrictEqual(comparable(sent));
      }),
      seeded(300),
    );
  });
});

describe('choosing prefixes', () => {
  it('keeps every name and xsi:type in its namespace, and declares each chosen prefix once', () => {
    fc.assert(
      fc.property(tree, prefixes, (document, chosen) => {
        const written = document.toString({ prefixes: chosen });
        const { root } = XDocument.parse(written);
        expect(contentOf(root)).toEqual(contentOf(document.root));
        for (const [name, value] of Object.entries(chosen).filter(([name]) => name)) {
          expect(root.attribute(`xmlns:${name}`)).toBe(value);
          expect(written.split(` xmlns:${name}=`)).toHaveLength(2);
          if (value !== chosen[''])
            for (const element of root.descendants())
              if (element.namespace === value) expect(chosen[element.prefix]).toBe(value);
        }
      }),
      seeded(500),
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
