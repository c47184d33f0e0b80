import { promisify } from 'node:util';
import { Controller, Get, Post, Req } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Request } from 'express';
import {
  type ActionResult,
  AllowAnonymous,
  BindModelState,
  formResult,
  FromForm,
  FromRequest,
  isLocalUrl,
  ModelState,
  redirect,
  view,
} from 'nestjs-mvc-kit';
import { checkPassword, type User } from './demo-users.js';
import { SignInForm } from './sign-in.form.js';

@Controller()
@ApiExcludeController()
@AllowAnonymous()
export class AccountsController {
  @Get('sign-in')
  form(@FromRequest('returnUrl') returnUrl?: string): ActionResult {
    return view('accounts/sign-in', { returnUrl });
  }

  @Post('sign-in')
  signIn(
    @Req() request: Request,
    @FromForm() form: SignInForm,
    @BindModelState() state: ModelState,
    @FromRequest('returnUrl') returnUrl?: string,
  ): ActionResult {
    return formResult({
      success: async () => {
        const user = checkPassword(form.username, form.password);
        if (user) await startSession(request, user);
        else state.addError('', 'The user name or password is wrong');
        // Anyone can write a link with a returnUrl, so it must not lead to another site.
        return redirect(isLocalUrl(returnUrl) ? returnUrl : '/', 303);
      },
      failure: view('accounts/sign-in', { returnUrl }, { status: 400 }),
    });
  }

  @Post('sign-out')
  async signOut(@Req() { session }: Request): Promise<ActionResult> {
    await promisify(session.destroy.bind(session))();
    return redirect('/sign-in', 303);
  }
}

/** With a new id, so that one planted before signing in is worth nothing. */
async function startSession(request: Request, user: User): Promise<void> {
  await promisify(request.session.regenerate.bind(request.session))();
  request.session.user = user;
}
