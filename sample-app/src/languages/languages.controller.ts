import { Controller, Post, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Response } from 'express';
import { type ActionResult, AllowAnonymous, enumOf, FromForm, isLocalUrl, redirect } from 'nestjs-mvc-kit';
import { LANGUAGE_CODES } from './language.js';

@Controller('language')
@ApiExcludeController()
@AllowAnonymous()
export class LanguagesController {
  @Post()
  choose(
    @Res({ passthrough: true }) response: Response,
    @FromForm('code', { type: enumOf(LANGUAGE_CODES), required: true }) code: string,
    @FromForm('returnUrl') returnUrl?: string,
  ): ActionResult {
    response.cookie('language', code, { httpOnly: true, sameSite: 'lax' });
    return redirect(isLocalUrl(returnUrl) ? returnUrl : '/', 303);
  }
}
