import { ClassSerializerInterceptor, Controller, Get, Post, UseInterceptors } from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import {
  BindProperty,
  BindXDocument,
  FromBody,
  XDocument,
  xml,
  XmlArray,
  XmlAttribute,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

class Line {
  @XmlAttribute() qty!: number;
  @XmlText() sku!: string;
}

@XmlRoot('Order')
class Order {
  @BindProperty() customer!: string;
  @BindProperty() placed!: Date;
  @BindProperty({ type: String }) note!: string | null;
  @XmlArray('Lines') @Type(() => Line) lines!: Line[];
  @Exclude() margin = 0.4;
}

@Controller()
@UseInterceptors(ClassSerializerInterceptor)
class ExportController {
  @Post('order')
  order(@FromBody() order: Order) {
    return xml(order);
  }

  @Post('document')
  document(@BindXDocument() document: XDocument) {
    return xml(document, { omitDeclaration: true, omitNamespaces: true, indent: true });
  }

  @Get('plain')
  plain() {
    return xml({ text: '<b>é</b>' }, { root: 'r', omitDeclaration: true });
  }

  @Get('forbidden')
  forbidden() {
    return xml({ text: '\u0008' });
  }
}

describe.each(PLATFORMS)('xml() on %s', (platform) => {
  const app = useApp(platform, { controllers: [ExportController] });

  it('writes a bound DTO back as it was sent, without what is excluded', async () => {
    const body =
      '<?xml version="1.0" encoding="utf-8"?><Order xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">' +
      '<customer>Zoë &amp; Co</customer><placed>2031-03-09T14:05:00.000Z</placed><note xsi:nil="true"/>' +
      '<Lines><Line qty="2">00420</Line></Lines></Order>';
    const reply = await app.send('/order', { body, type: 'text/xml' });
    expect([reply.text, reply.headers['content-type']]).toEqual([body, 'application/xml; charset=utf-8']);
  });

  it('writes a document that came in another encoding', async () => {
    const body = Buffer.from(
      '<?xml version="1.0" encoding="latin1"?><x:a xmlns:x="u"><x:b>é</x:b></x:a>',
      'latin1',
    );
    expect((await app.send('/document', { body, type: 'text/xml' })).text).toBe('<a>\n  <b>é</b>\n</a>');
  });

  it('writes a plain object', async () => {
    expect((await app.send('/plain')).text).toBe('<r><text>&lt;b&gt;é&lt;/b&gt;</text></r>');
  });

  it('sends an error rather than XML that is not well-formed', async () => {
    const reply = await app.send('/forbidden');
    expect([reply.status, reply.headers['content-type']]).toEqual([500, expect.stringContaining('json')]);
  });
});
