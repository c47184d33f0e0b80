import { promisify } from 'node:util';
import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Request, Response } from 'express';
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
  redirectToAction,
  view,
} from 'nestjs-mvc-kit';
import { CurrentLanguage } from '../languages/current-language.decorator.js';
import type { Language } from '../languages/language.js';
import { checkPassword, type User } from './demo-users.js';
import { SESSION_COOKIE } from './identify.middleware.js';
import { SignInForm } from './sign-in.form.js';

@Controller()
@ApiExcludeController()
@AllowAnonymous()
export class AccountsController {
  @Get('sign-in')
  form(@FromRequest('returnUrl') returnUrl?: string): ActionResult {
    return view('accounts/sign-in', { returnUrl }, { form: SignInForm });
  }

  @Post('sign-in')
  signIn(
    @Req() request: Request,
    @CurrentLanguage() { t }: Language,
    @FromForm() form: SignInForm,
    @BindModelState() state: ModelState,
    @FromRequest('returnUrl') returnUrl?: string,
  ): ActionResult {
    return formResult({
      success: async () => {
        const user = checkPassword(form.username, form.password);
        if (user) await startSession(request, user);
        else state.addError('', t('The user name or password is wrong'));
        // Anyone can write a link with a returnUrl, so it must not lead to another site.
        return redirect(isLocalUrl(returnUrl) ? returnUrl : '/', 303);
      },
      failure: view('accounts/sign-in', { returnUrl }, { form: SignInForm, status: 400 }),
    });
  }

  @Post('sign-out')
  async signOut(
    @Req() { session }: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ActionResult> {
    await promisify(session.destroy.bind(session))();
    // A changed cookie also makes the browser drop the pages that it keeps alive for the Back button.
    response.clearCookie(SESSION_COOKIE);
    return redirectToAction(AccountsController, 'form', {}, 303);
  }
}

/** With a new id, so that one planted before signing in is worth nothing. */
async function startSession(request: Request, user: User): Promise<void> {
  await promisify(request.session.regenerate.bind(request.session))();
  request.session.user = user;
}
