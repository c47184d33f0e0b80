import 'reflect-metadata';
import { ValidationPipe } from '@nestjs/common';
import { XDocument } from 'nestjs-mvc-kit';
import xml2js from 'xml2js';
import { binderOf } from './support/binder.js';
import { compare, inProcess } from './support/compare.js';
import { Order, sampleOrder } from './support/order.js';

const pipe = new ValidationPipe({ transform: true, whitelist: true });
const bind = await binderOf(Order);
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

/** Its callback runs at once, so xml2js pays for no promise. */
function parseWithXml2js(text: string, options: xml2js.ParserOptions = {}) {
  let parsed: unknown;
  xml2js.parseString(text, options, (_error, result) => (parsed = result));
  return parsed;
}

for (const lineCount of [18, 5450]) {
  // Bare lines, which xml2js hands to ValidationPipe with no reshaping.
  const text = new xml2js.Builder().buildObject({ order: sampleOrder(lineCount) });
  const bytes = Buffer.from(text);
  const size = `${Math.round(bytes.length / 1000)} KB`;
  await compare({
    name: `XDocument.parse, ${size}`,
    peerName: 'xml2js',
    target: 2,
    ours: inProcess(
      () => XDocument.parse(text),
      (document) => document.toObject(),
    ),
    peer: inProcess(() => parseWithXml2js(text)),
  });
  const asDto = { explicitArray: false, explicitRoot: false };
  await compare({
    name: `XML to validated DTO, ${size}`,
    peerName: 'xml2js and ValidationPipe',
    target: 3,
    ours: inProcess(() => bind.bytes('application/xml', bytes), plain),
    peer: inProcess(
      () => pipe.transform(parseWithXml2js(bytes.toString(), asDto), { type: 'body', metatype: Order }),
      plain,
    ),
  });
}
