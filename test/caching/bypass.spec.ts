import { Controller, Get, Header, Req } from '@nestjs/common';
import { OutputCache, OutputCacheService } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { CacheBypass, markPersonal } from '../../lib/core/cache-bypass.js';
import { PLATFORMS } from '../support/app.js';
import { open, withHeaders } from './support.js';

describe.each(PLATFORMS)('a feature that keeps a response out of the cache, on %s', (platform) => {
  const notice = withHeaders({ 'x-notice': 'Saved' });
  const show = (request: any) => {
    if (request.headers['x-notice']) markPersonal(request);
    return request.headers['x-notice'] ?? 'plain';
  };

  @Controller()
  class Pages {
    constructor(private readonly cache: OutputCacheService) {}

    @Get('page')
    @OutputCache({ location: 'any' })
    @Header('Cache-Control', 'public, max-age=60')
    page(@Req() request: any) {
      return show(request);
    }

    @Get('part')
    part(@Req() request: any) {
      return this.cache.fragment('part', {}, async () => show(request));
    }
  }

  it('has a personal response stored by nobody', async () => {
    const app = await open(platform, { controllers: [Pages] });
    const { headers } = await app.send('/page', notice);
    expect(headers).toMatchObject({ 'x-cache': 'BYPASS', 'cache-control': 'private, no-store' });
    expect((await app.send('/page')).text).toBe('plain');
  });

  it('has a personal fragment left unstored', async () => {
    const app = await open(platform, { controllers: [Pages] });
    expect((await app.send('/part', notice)).text).toBe('Saved');
    expect((await app.send('/part')).text).toBe('plain');
  });

  it('has the requests that it picks go to the handler, and leaves the entry alone', async () => {
    const app = await open(platform, { controllers: [Pages] });
    app.nest.get(CacheBypass).when((request) => 'x-notice' in request.headers);
    expect(await app.marks('/page', ['/page', notice], '/page')).toBe('MISS BYPASS HIT');
  });
});
