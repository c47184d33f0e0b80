import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Inject,
  Injectable,
  Module,
  Param,
  Post,
  Query,
  Scope,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { IsInt, IsString, MaxLength } from 'class-validator';
import {
  type AuthorizationContext,
  Authorize,
  BindModelState,
  BindResource,
  FromBody,
  FromQuery,
  Int,
  ModelState,
} from 'nestjs-mvc-kit';
import { of } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { ADMIN, ANN, as, BOB, ErrorLog, Order, OrderLoader, OwnsOrder, trail, withLogin } from './support.js';

class Note {
  @IsInt() authorId!: number;
  @IsString() @MaxLength(5) text!: string;
}

const VERDICTS: Record<string, () => unknown> = {
  one: () => 1,
  text: () => 'true',
  object: () => ({}),
  boxed: () => Object(true),
  nothing: () => undefined,
  observable: () => of(true),
  promised: async () => 'yes',
  throws: () => {
    throw new Error('down');
  },
  rejects: () => Promise.reject(new Error('down')),
  true: () => true,
  later: async () => true,
};

let seen: unknown;
const isAuthor = ({ user, args }: AuthorizationContext) => (seen = args.get(Note)).authorId === user.id;
const refuse = () => {
  throw new ForbiddenException('Not yours');
};

@Injectable({ scope: Scope.REQUEST })
class SameTenant {
  constructor(@Inject(REQUEST) private readonly request: any) {}
  authorize = ({ user }: AuthorizationContext) => this.request.headers['x-tenant'] === (user as any).tenant;
}

@Module({ providers: [SameTenant, OwnsOrder] })
class PoliciesModule {}

const order = BindResource(OrderLoader, 'id', { type: Int });

function ran() {
  trail.push('handler');
  return 'ran';
}

@Controller()
class PoliciesController {
  @Get('verdict')
  @Authorize(({ args }) => VERDICTS[args.get<string>('kind')]!() as boolean)
  verdict(@FromQuery('kind') _kind: string) {
    return ran();
  }

  @Post('notes')
  @Authorize(isAuthor)
  add(@FromBody() note: Note) {
    return { isSame: note === seen };
  }

  @Post('drafts')
  @Authorize(isAuthor)
  draft(@FromBody() _note: Note, @BindModelState() state: ModelState) {
    return { isValid: state.isValid };
  }

  @Get('lenient')
  @Authorize(OwnsOrder)
  lenient(@order _order: Order, @BindModelState() _state: ModelState) {
    return ran();
  }

  @Get('lenient-resource')
  @Authorize(({ user, resource }) => (resource as Order).ownerId === user.id)
  lenientResource(@order _order: Order, @BindModelState() _state: ModelState) {
    return ran();
  }

  @Get('param/:id')
  @Authorize('readsId')
  param(@Param('id') _id: string) {
    return ran();
  }

  @Get('query')
  @Authorize('readsId')
  query(@Query('id') _id: string) {
    return ran();
  }

  @Post('body')
  @Authorize(isAuthor)
  body(@Body() _note: Note) {
    return ran();
  }

  @Get('unbound')
  @Authorize('readsId')
  unbound() {
    return ran();
  }

  @Get('tenant')
  @Authorize(SameTenant)
  tenant() {
    return ran();
  }

  @Get('named')
  @Authorize('clerkOwner')
  named(@order _order: Order) {
    return ran();
  }

  @Get('hidden')
  @Authorize({ policy: OwnsOrder, denyAs: 404 })
  hidden(@order _order: Order) {
    return ran();
  }

  @Get('hidden-throwing')
  @Authorize({ policy: refuse, denyAs: 404 })
  hiddenThrowing(@order _order: Order) {
    return ran();
  }

  @Get('hidden-stacked')
  @Authorize(() => false)
  @Authorize({ policy: OwnsOrder, denyAs: 404 })
  hiddenStacked(@order _order: Order) {
    return ran();
  }

  @Get('hidden-apart')
  @Authorize({ denyAs: 404 })
  @Authorize(OwnsOrder)
  hiddenApart(@order _order: Order) {
    return ran();
  }

  @Get('hidden-lenient')
  @Authorize({ policy: ({ args }) => args.get('qty') === 1, denyAs: 404 })
  hiddenLenient(@order _order: Order, @FromQuery('qty') _qty: number, @BindModelState() _state: ModelState) {
    return ran();
  }
}

describe.each(PLATFORMS)('policies on %s', (platform) => {
  const log = new ErrorLog();
  const app = useApp(platform, {
    imports: [PoliciesModule],
    controllers: [PoliciesController],
    providers: [OrderLoader],
    nest: { logger: log },
    main: withLogin,
    mvc: {
      authorization: {
        policies: {
          readsId: ({ args }) => args.get('id') !== 'secret',
          owner: OwnsOrder,
          clerkOwner: { roles: 'clerk', policy: 'owner' },
        },
      },
    },
  });
  const statusOf = async (path: string, user: unknown = ANN) =>
    (await app.send(path, { headers: as(user) })).status;
  beforeEach(() => void (trail.length = log.errors.length = 0));

  it.each(['one', 'text', 'object', 'boxed', 'nothing', 'observable', 'promised'])(
    'denies the verdict %s',
    async (kind) => {
      expect([await statusOf(`/verdict?kind=${kind}`), trail]).toEqual([403, []]);
    },
  );

  it.each(['throws', 'rejects'])('stays shut and logs when the policy %s', async (kind) => {
    expect([await statusOf(`/verdict?kind=${kind}`), trail, log.errors]).toEqual([500, [], ['Error: down']]);
  });

  it.each(['true', 'later'])('permits the verdict %s', async (kind) => {
    expect([await statusOf(`/verdict?kind=${kind}`), trail]).toEqual([200, ['handler']]);
  });

  it.each([
    { json: { authorId: 1, text: 'hi' } },
    { form: 'authorId=1&text=hi' },
    { multipart: multipart(['authorId', '1'], ['text', 'hi']) },
    { body: '<note><authorId>1</authorId><text>hi</text></note>', type: 'text/xml' },
  ])('gives the policy the very model that the handler gets (%#)', async (call) => {
    expect((await app.send('/notes', { ...call, headers: as(ANN) })).body).toEqual({ isSame: true });
    expect((await app.send('/notes', { ...call, headers: as(BOB) })).status).toBe(403);
  });

  it('answers invalid input before the policy', async () => {
    seen = undefined;
    const reply = await app.send('/notes', { form: 'authorId=1&text=too+long', headers: as(BOB) });
    expect([reply.status, Object.keys(reply.body.errors), seen]).toEqual([400, ['text'], undefined]);
  });

  it('runs a handler that takes the ModelState only if the policy permits', async () => {
    const form = 'authorId=1&text=too+long';
    expect((await app.send('/drafts', { form, headers: as(ANN) })).body).toEqual({ isValid: false });
    expect((await app.send('/drafts', { form, headers: as(BOB) })).status).toBe(403);
    expect((await app.send('/drafts', { form: 'authorId=x', headers: as(BOB) })).status).toBe(403);
  });

  it.each(['/lenient', '/lenient-resource'])('answers 400 when %s lacks what to decide on', async (path) => {
    expect([await statusOf(`${path}?id=x`), await statusOf(path), await statusOf(`${path}?id=20`)]).toEqual([
      400, 400, 403,
    ]);
    expect(trail).not.toContain('handler');
    expect(await statusOf(`${path}?id=10`)).toBe(200);
  });

  it.each([
    ['/param/1', {}, '@FromRoute()'],
    ['/query?id=1', {}, '@FromQuery()'],
    ['/body', { json: { authorId: 1 } }, '@FromBody()'],
    ['/unbound?id=1', {}, 'From* or Bind*'],
  ])('stays shut at %s, and says what to use instead', async (path, call, advice) => {
    expect([(await app.send(path, { ...call, headers: as(ANN) })).status, trail]).toEqual([500, []]);
    expect(log.errors).toEqual([expect.stringContaining(advice)]);
  });

  it('makes a request-scoped policy of another module for each request', async () => {
    const replies = await Promise.all(
      ['a', 'b', 'a', 'b'].map((tenant) =>
        app.send('/tenant', { headers: { ...as({ id: 1, tenant: 'a' }), 'x-tenant': tenant } }),
      ),
    );
    expect(replies.map(({ status }) => status)).toEqual([200, 403, 200, 403]);
  });

  it("checks a named rule's roles before loading, and its policy after", async () => {
    expect([await statusOf('/named?id=10', ADMIN), trail]).toEqual([403, []]);
    expect([await statusOf('/named?id=10', BOB), await statusOf('/named?id=10')]).toEqual([403, 200]);
  });

  it.each(['/hidden?', '/hidden-throwing?', '/hidden-stacked?', '/hidden-apart?', '/hidden-lenient?qty=x&'])(
    "answers %s alike for another's order and for none",
    async (path) => {
      const [denied, missing] = await Promise.all(
        ['20', '30'].map(async (id) => {
          const { status, text, headers } = await app.send(`${path}id=${id}`, { headers: as(ANN) });
          return { status, text, headers: { ...headers, date: undefined } };
        }),
      );
      expect(denied).toEqual(missing);
      expect(denied!.status).toBe(404);
    },
  );

  it('keeps the 401, the 400 and a later 403 beside denyAs 404', async () => {
    expect((await app.send('/hidden?id=10')).status).toBe(401);
    expect(await statusOf('/hidden?id=x')).toBe(400);
    expect(await statusOf('/hidden?id=10')).toBe(200);
    expect(await statusOf('/hidden-stacked?id=10')).toBe(403);
  });
});
