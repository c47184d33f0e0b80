import { once } from 'node:events';
import { connect } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { type ArgumentsHost, Catch, Controller, Injectable, Post } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { type BindingContext, BindProperty, BindWith, FromBody, FromHeader } from 'nestjs-mvc-kit';
import { describe, expect, it, vi } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';

class Note {
  @BindProperty() text: string;
}

@Injectable()
class SlowBinder {
  async bind(context: BindingContext) {
    await setImmediate();
    return context.bindDefault();
  }
}

let handled = 0;
let statuses: number[] = [];

@Controller()
class NotesController {
  @Post('notes')
  save(@FromBody() _note: Note) {
    handled++;
  }

  @Post('echo')
  async echo(@BindWith(SlowBinder) note: Note, @FromHeader('x-user') user: string) {
    await setImmediate();
    return { text: note.text, user };
  }
}

/** Shows that the read was settled: a request that hung would never get here. */
@Catch()
class RecordingFilter extends BaseExceptionFilter {
  override catch(error: any, host: ArgumentsHost) {
    statuses.push(error.getStatus?.() ?? 500);
    super.catch(error, host);
  }
}

describe.each(PLATFORMS)('interrupted and concurrent requests on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [NotesController],
    providers: [SlowBinder],
    main: (nest) => nest.useGlobalFilters(new RecordingFilter(nest.getHttpAdapter())),
  });

  it.each([
    ['application/x-www-form-urlencoded', '', 'text=cut'],
    ['application/x-www-form-urlencoded', 'Content-Encoding: gzip\r\n', gzipSync('text=cut')],
    [
      'multipart/form-data; boundary=b',
      '',
      '--b\r\nContent-Disposition: form-data; name=text\r\n\r\ncut\r\n--b--',
    ],
    ['text/xml', '', '<Note><text>cut</text></Note>'],
  ])('ends an aborted upload of %s %s without running the handler', async (type, header, start) => {
    [handled, statuses] = [0, []];
    const arrived = once(app.nest.getHttpServer(), 'request');
    const socket = connect(Number(new URL(app.url).port), '127.0.0.1');
    socket.write(
      `POST /notes HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\n${header}Content-Length: 9999\r\n\r\n`,
    );
    socket.write(start);
    await arrived;
    socket.destroy();

    await vi.waitFor(() => expect(statuses).toEqual([400]), 10_000);
    expect(handled).toBe(0);
    expect((await app.send('/notes', { form: 'text=whole' })).status).toBe(201);
  });

  it('refuses a declared length past the limit without waiting for the body', async () => {
    const socket = connect(Number(new URL(app.url).port), '127.0.0.1');
    socket.write(
      'POST /notes HTTP/1.1\r\nHost: a\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 9999999999\r\n\r\n',
    );
    expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
  });

  it("never shows one caller another's arguments", async () => {
    const users = Array.from({ length: 120 }, (_, index) => `user${index}`);
    const replies = await Promise.all(
      users.map((user, index) => {
        const bodies = [
          { form: `text=${user}` },
          { json: { text: user } },
          { multipart: multipart(['text', user]) },
          { type: 'text/xml', body: `<n text="${user}"/>` },
        ];
        return app.send('/echo', { ...bodies[index % bodies.length], headers: { 'x-user': user } });
      }),
    );
    expect(replies.map((reply) => reply.body)).toEqual(users.map((user) => ({ text: user, user })));
  });
});
