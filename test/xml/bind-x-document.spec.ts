import { Controller, HttpCode, Post, ValidationPipe } from '@nestjs/common';
import {
  BindModelState,
  BindProperty,
  BindXDocument,
  FromBody,
  FromForm,
  FromRequest,
  ModelState,
  XDocument,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

const shown = (document?: XDocument) => ({ xml: document?.toString({ omitDeclaration: true }) });

function action(path: string, decorator: ParameterDecorator) {
  @Controller()
  class DocumentController {
    @Post(path)
    @HttpCode(200)
    read(@decorator document: XDocument) {
      return shown(document);
    }
  }
  return DocumentController;
}

@Controller()
class MixedController {
  @Post('state')
  state(@BindXDocument('xml') document: XDocument, @BindModelState() state: ModelState) {
    return { ...shown(document), keys: Object.keys(state.errors), sent: state.attemptedValue('xml') };
  }

  @Post('both')
  both(@BindXDocument() document: XDocument, @FromRequest('id') id: number) {
    return { ...shown(document), id };
  }
}

const controllers = [
  action('body', BindXDocument()),
  action('optional', BindXDocument({ required: false })),
  action('field', BindXDocument('xml')),
  action('required', BindXDocument('xml', { required: true, from: 'form' })),
  action('from-body', FromBody()),
  action('from-form', FromForm('xml')),
  MixedController,
];
const xml = '<a b="é">1 &lt; 2</a>';
const field = (text: string) => `xml=${encodeURIComponent(text)}`;
const entities = '<!DOCTYPE a [<!ENTITY e "expanded"><!ATTLIST a b CDATA "default">]>';

describe.each(PLATFORMS)('@BindXDocument on %s', (platform) => {
  const app = useApp(platform, {
    controllers,
    mvc: { binding: { requestValidation: true } },
    main: (nest) => nest.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })),
  });

  it.each([
    ['a form field', '/field', { form: field(xml) }],
    ['a query value', `/field?${field(xml).replace('xml', 'XML')}`, { method: 'POST' }],
    ['a multipart field', '/field', { multipart: multipart(['xml', xml]) }],
    ['an uploaded file', '/field', { multipart: multipart(['xml', new File([xml], 'a.xml')]) }],
    ['a JSON string', '/field', { json: { xml } }],
    ['an XML body in place of the field', '/field', { body: xml, type: 'text/xml' }],
    ['text/xml', '/body', { body: xml, type: 'text/xml' }],
    ['a +xml type', '/body', { body: xml, type: 'application/atom+xml' }],
    ['text/plain', '/body', { body: xml, type: 'text/plain' }],
    ['a body with no type', '/body', { body: xml }],
    ['@FromBody', '/from-body', { body: xml, type: 'application/xml' }],
    ['@FromForm', '/from-form', { form: field(xml) }],
  ])('reads %s, whatever requestValidation says', async (_, path, call) => {
    expect((await app.send(path, call)).body).toEqual({ xml });
  });

  it('ignores the label of text that is decoded already', async () => {
    for (const label of ['utf-16', 'ISO-8859-1', 'no-such-thing']) {
      const form = field(`\r\n<?xml version="1.0" encoding="${label}"?>${xml}`);
      expect((await app.send('/field', { form })).body).toEqual({ xml });
    }
  });

  it("decodes a file by its own part's charset", async () => {
    const file = new File([Buffer.from(xml, 'latin1')], 'a.xml', { type: 'text/xml; charset=iso-8859-1' });
    expect((await app.send('/field', { multipart: multipart(['xml', file]) })).body).toEqual({ xml });
  });

  it('takes a missing or blank field for absent, unless it is required', async () => {
    for (const form of ['other=1', 'xml=+']) {
      expect(await app.send('/field', { form })).toMatchObject({ status: 200, text: '{}' });
      expect((await app.send(`/required?${field(xml)}`, { form })).body.errors).toEqual({
        xml: ['xml is required'],
      });
    }
  });

  it('reports a malformed field under its name', async () => {
    expect((await app.send('/field', { form: field('<a>\n<b></a>') })).body.errors).toEqual({
      xml: ['xml cannot be read as XML: line 2, column 7: unexpected close tag "a": the open element is "b"'],
    });
    expect((await app.send('/field', { json: { xml: 5 } })).body.message).toEqual([
      'xml must be XML text, but 5 was sent',
    ]);
    expect((await app.send('/state', { form: field('<a>') })).body).toEqual({ keys: ['xml'], sent: '<a>' });
  });

  it('refuses an empty body, unless it is optional', async () => {
    const chunked = { 'transfer-encoding': 'chunked' };
    for (const call of [{ body: '' }, { body: '', headers: chunked }, { body: ' \n' }, { method: 'POST' }]) {
      expect((await app.send('/body', { type: 'text/xml', ...call })).body.errors).toEqual({
        '': ['The body cannot be read as XML: line 1, column 1: the document is empty'],
      });
    }
    expect(await app.send('/optional', { method: 'POST' })).toMatchObject({ status: 200, text: '{}' });
  });

  it('answers 415 to a body in another format, even where another argument could read it', async () => {
    expect((await app.send('/body', { json: {} })).status).toBe(415);
    expect((await app.send('/both', { form: 'id=1' })).status).toBe(415);
    expect((await app.send('/both', { body: '<a id="1"/>', type: 'text/xml' })).body).toEqual({
      xml: '<a id="1"/>',
      id: 1,
    });
  });

  it('refuses a DOCTYPE by name', async () => {
    const reply = await app.send('/body', { body: `${entities}<a/>`, type: 'text/xml' });
    expect([reply.status, reply.body.message]).toEqual([400, [expect.stringContaining('DOCTYPE')]]);
  });
});

describe.each(PLATFORMS)('XML options and limits on %s', (platform) => {
  const fetched: string[] = [];
  const app = useApp(platform, {
    controllers: [...controllers, echo('value', FromBody('b', { type: String }))],
    mvc: { xml: { doctype: 'ignore' }, limits: { xmlDepth: 3, bodyBytes: 400 } },
    main: (nest) =>
      nest.use((request: any, _: unknown, next: () => void) => {
        if (request.method === 'GET') fetched.push(request.url);
        next();
      }),
  });
  const post = (path: string, body: string) => app.send(path, { body, type: 'text/xml' });

  it('skips a DOCTYPE, and neither applies nor fetches it', async () => {
    expect((await post('/body', `${entities}<a/>`)).body).toEqual({ xml: '<a/>' });
    expect((await post('/value', `<!DOCTYPE a SYSTEM "${app.url}/a.dtd?x&y"><a b="1"/>`)).body).toEqual({
      value: '1',
    });
    for (const doctype of [entities, `<!DOCTYPE a [<!ENTITY e SYSTEM "${app.url}/e">]>`]) {
      const reply = await post('/body', `${doctype}<a>&e;</a>`);
      expect([reply.status, reply.body.message]).toEqual([
        400,
        [expect.stringContaining('undefined entity "&e;"')],
      ]);
    }
    expect(fetched).toEqual([]);
  });

  it.each(['/body', '/value'])('holds %s to the depth and size limits', async (path) => {
    expect((await post(path, '<a><a><a/></a></a>')).status).toBe(200);
    expect((await post(path, '<a><a><a><a/></a></a></a>')).body.message[0]).toContain('depth limit of 3');
    expect((await post(path, `<a>${'x'.repeat(400)}</a>`)).status).toBe(413);
  });

  it('takes a long upload, but no more nodes than a body could hold', async () => {
    const upload = (text: string) =>
      app.send('/field', { multipart: multipart(['xml', new File([text], 'a.xml')]) });
    expect((await upload(`<a>${'x'.repeat(1000)}</a>`)).status).toBe(200);
    expect((await upload(`<a>${'<b/>'.repeat(100)}</a>`)).body.message[0]).toContain('more than 100 nodes');
  });
});

describe.each(PLATFORMS)('a ValidationPipe that sees custom decorators on %s', (platform) => {
  const pipe = new ValidationPipe({ validateCustomDecorators: true, transform: true, whitelist: true });
  const app = useApp(platform, { controllers, main: (nest) => nest.useGlobalPipes(pipe) });

  it('leaves the tree whole', async () => {
    const body = '<a b="1"><c>d</c><!--e--></a>';
    expect((await app.send('/body', { body, type: 'text/xml' })).body).toEqual({ xml: body });
  });
});

describe('start-up', () => {
  it('stops at an unknown doctype option', async () => {
    const mvc = { xml: { doctype: 'parse' as 'ignore' } };
    await expect(startApp('express', { controllers, mvc })).rejects.toThrow(
      "xml: doctype must be 'reject' or 'ignore'",
    );
  });

  it('stops at a document inside a model', async () => {
    class Upload {
      @BindProperty() document!: XDocument;
    }
    const controllers = [echo('a', FromBody({ type: Upload }))];
    await expect(startApp('express', { controllers })).rejects.toThrow('a parameter of its own');
  });

  it('stops at a field with no name', async () => {
    const controllers = [action('a', BindXDocument({ from: 'query' }))];
    await expect(startApp('express', { controllers })).rejects.toThrow(/parameter 1 .*give the name/);
  });
});
