import { createParamDecorator } from '@nestjs/common';
import { languageOf } from './language.js';

/** The visitor's `Language`. */
export const CurrentLanguage = createParamDecorator((_data, context) =>
  languageOf(context.switchToHttp().getRequest()),
);
