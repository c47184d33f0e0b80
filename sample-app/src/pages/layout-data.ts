import { Injectable } from '@nestjs/common';
import type { MvcRequest, ViewDataProvider } from 'nestjs-mvc-kit';
import { BRANDS } from '../brands/brand.js';
import { languageOf, LANGUAGES } from '../languages/language.js';

/** What every page gets besides its model. None of it is sent when a page is asked for as JSON. */
@Injectable()
export class LayoutData implements ViewDataProvider {
  viewData(request: MvcRequest): object {
    const { user, originalUrl: here } = request;
    // From the URL, since the page for an unknown route has no route parameters.
    const [, slug, section] = here.split(/[/?]/);
    const brand = BRANDS.find((one) => one.slug === slug) ?? BRANDS[0];
    const language = languageOf(request);
    return { user, here, brand, brands: BRANDS, section, language, languages: LANGUAGES, t: language.t };
  }
}
