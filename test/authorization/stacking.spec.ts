import { Controller, Get, Scope, SetMetadata, VersioningType } from '@nestjs/common';
import { AllowAnonymous, Authorize, FromQuery } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, type TestApp, useApp } from '../support/app.js';
import { ADMIN, ANN, as, withLogin, Wrapped } from './support.js';

const CALLERS = { stranger: undefined, clerk: ANN, admin: ADMIN, both: { id: 4, roles: ['clerk', 'admin'] } };

async function admittedAt(app: TestApp, path: string): Promise<string> {
  const admitted = [];
  for (const [name, user] of Object.entries(CALLERS)) {
    const { status } = await app.send(path, { headers: as(user) });
    if (status === 200) admitted.push(name);
    else expect(status).toBe(user ? 403 : 401);
  }
  return admitted.join(' ');
}

const EVERYONE = 'stranger clerk admin both';
const SIGNED_IN = 'clerk admin both';
const clerks = Authorize({ roles: ['clerk'] });
const admins = Authorize({ roles: ['admin'] });

@Controller('plain')
class Plain {
  @Get('open') open() {}
  @Get('user') @Authorize() user() {}
  @Get('any-role') @Authorize({ roles: ['admin', 'boss'] }) anyRole() {}
  @Get('users') @Authorize({ users: [1, '3', 4] }) users() {}
  @Get('users-and-roles') @Authorize({ users: [1, 3], roles: 'admin' }) usersAndRoles() {}
  @Get('stacked') @clerks @admins stacked() {}
  @Get('contrary') @AllowAnonymous() @admins contrary() {}
  @Get('contrary-reversed') @admins @AllowAnonymous() contraryReversed() {}
  @Get('wrapped') @Wrapped() @admins wrapped() {}
  @admins @Get('wrapped-inside') @Wrapped() wrappedInside() {}
}

@Controller('base')
@clerks
class Base {
  @Get('list') list() {}
  @Get('purge') @admins purge() {}
  @Get('help') @AllowAnonymous() help() {}
  @Get('wrapped-help') @Wrapped() @AllowAnonymous() wrappedHelp() {}
}

@Controller('heir')
class Heir extends Base {}

@Controller('strict')
@admins
class Strict extends Base {}

@Controller('public')
@AllowAnonymous()
class Public extends Base {}

@Controller('shadowed')
@SetMetadata('__guards__', [])
class Shadowed extends Base {}

@Controller('override')
class Override extends Base {
  @Get('purge') override purge() {}
  @Get('help') override help() {}
  @Get('list') @AllowAnonymous() override list() {}
}

class Shared {
  @Get('list') list() {}
  @Get('purge') @admins purge(@FromQuery('id') _id: string) {}
}

@Controller('open-twin')
class OpenTwin extends Shared {}

@Controller('shut-twin')
@clerks
class ShutTwin extends Shared {}

@Controller('mixed')
class Mixed {}
Object.defineProperty(Mixed.prototype, 'purge', Object.getOwnPropertyDescriptor(Shared.prototype, 'purge')!);

@Controller({ path: 'scoped', scope: Scope.REQUEST })
class Scoped extends Shared {}

@Controller({ path: 'versioned', version: '1' })
@AllowAnonymous()
class FirstVersion extends Shared {}

@Controller({ path: 'versioned', version: '2' })
class SecondVersion extends Shared {}

describe.each(PLATFORMS)('stacking and inheritance on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [Plain, Base, Heir, Strict, Public, Shadowed, Override, OpenTwin, ShutTwin, Mixed, Scoped],
    main: withLogin,
  });

  it.each([
    ['/plain/open', EVERYONE],
    ['/plain/user', SIGNED_IN],
    ['/plain/any-role', 'admin both'],
    ['/plain/users', 'clerk both'],
    ['/plain/users-and-roles', 'admin'],
    ['/plain/stacked', 'both'],
    ['/plain/contrary', 'admin both'],
    ['/plain/contrary-reversed', 'admin both'],
    ['/plain/wrapped', 'admin both'],
    ['/plain/wrapped-inside', 'admin both'],
    ['/base/list', 'clerk both'],
    ['/base/purge', 'both'],
    ['/base/help', EVERYONE],
    ['/base/wrapped-help', EVERYONE],
    ['/heir/list', 'clerk both'],
    ['/heir/purge', 'both'],
    ['/heir/help', EVERYONE],
    ['/strict/list', 'both'],
    ['/public/list', EVERYONE],
    ['/public/purge', 'admin both'],
    ['/shadowed/list', 'clerk both'],
    ['/override/purge', 'both'],
    ['/override/help', 'clerk both'],
    ['/override/list', EVERYONE],
    ['/open-twin/list', EVERYONE],
    ['/shut-twin/list', 'clerk both'],
    ['/mixed/purge', 'admin both'],
    ['/scoped/list', EVERYONE],
    ['/scoped/purge', 'admin both'],
  ])('%s admits: %s', async (path, admitted) => {
    expect(await admittedAt(app, path)).toBe(admitted);
  });

  it.each([{}, { id: '' }, { id: null }, { id: {} }, { id: true }, 'ann', true])(
    'takes the user %j for nobody',
    async (user) => {
      expect((await app.send('/plain/user', { headers: as(user) })).status).toBe(401);
    },
  );

  it.each([{ id: 0 }, { sub: 'a' }, { userId: 5 }])('knows the user %j', async (user) => {
    expect((await app.send('/plain/user', { headers: as(user) })).status).toBe(200);
  });
});

describe.each(PLATFORMS)('the user option on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [Plain],
    mvc: { user: ({ query }) => ({ id: query.id as string, roles: query.roles as string[] }) },
  });

  it.each([
    ['id=a&roles=x&roles=admin', 200],
    ['id=a&roles=admin', 200],
    ['id=a&roles=not-admin', 403],
    ['id=a', 403],
    ['roles=admin', 401],
  ])('answers %s with %i', async (query, status) => {
    expect((await app.send(`/plain/any-role?${query}`)).status).toBe(status);
  });
});

describe.each(PLATFORMS)('the fallback on %s', (platform) => {
  describe.each([
    [true, SIGNED_IN],
    [{}, SIGNED_IN],
    [{ roles: ['admin'] }, 'admin both'],
    ['first', 'clerk'],
    [false, EVERYONE],
  ])('%j', (fallback, admitted) => {
    const app = useApp(platform, {
      controllers: [Plain, Base, Public, Scoped, FirstVersion, SecondVersion],
      mvc: { authorization: { fallback, policies: { first: ({ user }) => user.id === 1 } } },
      main: (nest) => withLogin(nest).setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI }),
    });

    it.each(['/plain/open', '/scoped/list', '/v2/versioned/list'])('covers %s', async (path) => {
      expect(await admittedAt(app, `/api${path}`)).toBe(admitted);
    });

    it('leaves actions with either decorator alone', async () => {
      expect(await admittedAt(app, '/api/plain/user')).toBe(SIGNED_IN);
      expect(await admittedAt(app, '/api/base/help')).toBe(EVERYONE);
      expect(await admittedAt(app, '/api/public/list')).toBe(EVERYONE);
      expect(await admittedAt(app, '/api/v1/versioned/list')).toBe(EVERYONE);
    });
  });
});

describe.each(PLATFORMS)('without MvcModule on %s', (platform) => {
  const app = useApp(platform, { mvc: false, controllers: [Plain, Base, Override, Mixed], main: withLogin });

  it.each(['/plain/user', '/plain/wrapped', '/base/list', '/override/purge', '/mixed/purge'])(
    'keeps %s shut for everyone',
    async (path) => {
      expect((await app.send(path, { headers: as(CALLERS.both) })).status).toBe(500);
    },
  );

  it.each(['/plain/open', '/base/help', '/base/wrapped-help'])('leaves %s open', async (path) => {
    expect(await admittedAt(app, path)).toBe(EVERYONE);
  });
});

describe.each(PLATFORMS)('methods that a constructor binds, on %s', (platform) => {
  class SelfBinding {
    constructor() {
      this.list = this.list.bind(this);
      this.purge = this.purge.bind(this);
    }
    @Get('list') list() {}
    @Get('purge') @admins purge() {}
  }
  @Controller('single')
  class Single extends SelfBinding {}
  @Controller({ path: 'each', scope: Scope.REQUEST })
  class Each extends SelfBinding {}

  const mvc = { authorization: { fallback: true } };
  const app = useApp(platform, { controllers: [Single, Each], mvc, main: withLogin });

  it('are checked as usual', async () => {
    expect(await admittedAt(app, '/single/list')).toBe(SIGNED_IN);
    expect(await admittedAt(app, '/single/purge')).toBe('admin both');
  });

  it.each(['/each/list', '/each/purge'])(
    'stay shut at %s, where each request makes a new one',
    async (path) => {
      expect((await app.send(path)).status).toBe(500);
    },
  );
});
