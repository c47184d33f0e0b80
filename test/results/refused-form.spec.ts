import { ConflictException, Controller, Post, type ValidationError } from '@nestjs/common';
import { IsEmail } from 'class-validator';
import {
  AcceptAjax,
  BindModelState,
  formResult,
  FromForm,
  type ModelState,
  MvcValidationPipe,
  view,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { BROWSER, withEngine, XHR } from './engines.js';

class Signup {
  @IsEmail() email!: string;
}

const taken = () =>
  formResult({
    success: (state) => (state.addError('email', 'That address is taken'), view('page')),
    failure: view('page', { title: 'Again' }),
  });

@Controller()
@AcceptAjax()
class SignupController {
  @Post('form') form(@FromForm() _signup: Signup, @BindModelState() _state: ModelState) {
    return taken();
  }
  @Post('strict') strict(@FromForm() _signup: Signup) {}
  @Post('unbound') unbound() {
    return taken();
  }
}

const conflict = (errors: ValidationError[]) => new ConflictException(errors.map(({ property }) => property));

describe.each(PLATFORMS)('a refused form that a script posted, on %s', (platform) => {
  describe.each([
    ['errorHttpStatusCode', { errorHttpStatusCode: 422 }, 422],
    ['exceptionFactory', { exceptionFactory: conflict }, 409],
    [
      'asynchronous exceptionFactory',
      { exceptionFactory: async (errors: ValidationError[]) => conflict(errors) },
      409,
    ],
  ] as const)("under a global pipe's %s", (_name, options, status) => {
    const app = useApp(platform, {
      controllers: [SignupController],
      main: withEngine('ejs', (nest) => nest.useGlobalPipes(new MvcValidationPipe(options))),
    });

    it('is answered as any other invalid input is', async () => {
      const call = { form: 'email=nobody', headers: XHR };
      const { body } = await app.send('/strict', call);
      expect(await app.send('/form', call)).toMatchObject({ status, body });
    });

    it.each(['/form', '/unbound'])('is answered so for an error that %s adds', async (path) => {
      const reply = await app.send(path, { form: 'email=a@example.org', headers: XHR });
      expect(reply).toMatchObject({ status, text: expect.stringContaining('email') });
    });

    it('stays a page for a browser', async () => {
      const reply = await app.send('/form', { form: 'email=nobody', headers: BROWSER });
      expect(reply).toMatchObject({ status: 200, text: expect.stringContaining('Again') });
    });
  });
});
