import { Controller, Get } from '@nestjs/common';
import { AuthorizationService, Authorize, type AuthorizeOptions } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { as, withLogin } from './support.js';

const CONDITIONS = { roles: ['clerk'], users: [1], policy: ({ user }: any) => user.isTrusted };

const subsetsOf = (names: string[]): string[][] =>
  names.reduce<string[][]>((subsets, name) => subsets.flatMap((subset) => [subset, [...subset, name]]), [[]]);
const SUBSETS = subsetsOf(Object.keys(CONDITIONS));

const userMeeting = (met: string[]) => ({
  id: met.includes('users') ? 1 : 2,
  roles: met.includes('roles') ? ['clerk'] : ['guest'],
  isTrusted: met.includes('policy'),
});

const RULES = SUBSETS.flatMap((asked) =>
  ([undefined, 403, 404] as const).map((denyAs) => ({
    asked,
    denyAs,
    name: `rule-${asked.join('-')}-${denyAs}`,
    rule: {
      ...Object.fromEntries(Object.entries(CONDITIONS).filter(([name]) => asked.includes(name))),
      ...(denyAs && { denyAs }),
    } as AuthorizeOptions,
  })),
);

function controllerFor(path: string, rule: any) {
  @Controller(path)
  class RuleController {
    @Get() @Authorize(rule) read() {}
  }
  return RuleController;
}

describe.each(PLATFORMS)("every combination of a rule's options, on %s", (platform) => {
  const app = useApp(platform, {
    controllers: RULES.flatMap(({ name, rule }) => [
      controllerFor(name, rule),
      controllerFor(`${name}/named`, name),
    ]),
    mvc: { authorization: { policies: Object.fromEntries(RULES.map(({ name, rule }) => [name, rule])) } },
    main: withLogin,
  });

  it.each(RULES)('$name lets in just the users who meet all of it', async ({ asked, denyAs, name, rule }) => {
    expect((await app.send(`/${name}`)).status).toBe(401);
    for (const met of SUBSETS) {
      const user = userMeeting(met);
      const isPermitted = asked.every((condition) => met.includes(condition));
      for (const path of [`/${name}`, `/${name}/named`])
        expect((await app.send(path, { headers: as(user) })).status, `${met}`).toBe(
          isPermitted ? 200 : (denyAs ?? 403),
        );
      expect(await app.nest.get(AuthorizationService).authorize(user, undefined, rule)).toBe(isPermitted);
    }
  });
});
