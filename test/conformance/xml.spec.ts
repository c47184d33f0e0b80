import { Controller, HttpCode, Post } from '@nestjs/common';
import { BindXDocument, FromBody, XDocument } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { readCases } from '../support/cases.js';

@Controller()
class CasesController {
  @Post('body')
  @HttpCode(200)
  body(@BindXDocument() document: XDocument) {
    return { text: document.toString() };
  }

  @Post('file')
  @HttpCode(200)
  file(@BindXDocument('file') document: XDocument) {
    return { text: document.toString() };
  }

  @Post('value')
  @HttpCode(200)
  value(@FromBody('unsent') _unsent?: string) {}
}

describe.each(PLATFORMS)('W3C XML cases on %s', (platform) => {
  const app = useApp(platform, { controllers: [CasesController] });

  it.each(readCases('xml-w3c.jsonl'))('$id is well-formed: $wellFormed', async ({ base64, wellFormed }) => {
    const body = Buffer.from(base64, 'base64');
    const replies = [
      await app.send('/body', { body, type: 'application/xml' }),
      await app.send('/file', { multipart: multipart(['file', new File([body], 'case.xml')]) }),
      await app.send('/value', { body, type: 'text/xml' }),
    ];

    expect(replies.map(({ status }) => status)).toEqual(Array(3).fill(wellFormed ? 200 : 400));
    if (wellFormed) {
      const { text } = replies[0]!.body;
      expect(XDocument.parse(text).toString()).toBe(text);
    } else {
      for (const reply of replies) expect(reply.body.message[0]).toMatch(/line \d+, column \d+: \S/);
    }
  });
});
