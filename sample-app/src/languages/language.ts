import type { Request } from 'express';
import type { MvcRequest } from 'nestjs-mvc-kit';
import { GERMAN } from './german.js';

/** A language of the app: its texts, and the locale in which it writes numbers and dates. */
export class Language {
  constructor(
    readonly code: string,
    readonly name: string,
    readonly locale: string,
    /** By the English text. One that is missing stays English. */
    readonly texts: Readonly<Record<string, string>> = {},
  ) {}

  /** Translates a text, and fills its `{placeholders}`. A real app might use nestjs-i18n for this. */
  readonly t = (text: string, values: Record<string, unknown> = {}): string =>
    (Object.hasOwn(this.texts, text) ? this.texts[text]! : text).replace(/{(\w+)}/g, (whole, name: string) =>
      Object.hasOwn(values, name) ? String(values[name]) : whole,
    );

  /** Euros, with cents only where there are any. */
  money(amount: number | string): string {
    const minimumFractionDigits = Number.isInteger(Number(amount)) ? 0 : 2;
    return Number(amount).toLocaleString(this.locale, {
      style: 'currency',
      currency: 'EUR',
      minimumFractionDigits,
    });
  }

  day(isoDate: string): string {
    return new Date(isoDate).toLocaleDateString(this.locale, { dateStyle: 'medium', timeZone: 'UTC' });
  }
}

export const LANGUAGES = [
  new Language('en', 'English', 'en-GB'),
  new Language('de', 'Deutsch', 'de-DE', GERMAN),
] as const;

export const LANGUAGE_CODES = LANGUAGES.map(({ code }) => code);

/** The language that the visitor has chosen, else the browser's. */
export function languageOf(request: MvcRequest): Language {
  const chosen = /(?:^|; )language=(\w+)/.exec(request.headers.cookie ?? '')?.[1];
  const code = chosen ?? (request as Request).acceptsLanguages(LANGUAGE_CODES);
  return LANGUAGES.find((language) => language.code === code) ?? LANGUAGES[0];
}
