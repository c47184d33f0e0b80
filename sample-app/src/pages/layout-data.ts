import { Injectable } from '@nestjs/common';
import type { MvcRequest, ViewDataProvider } from 'nestjs-mvc-kit';
import { BRANDS } from '../brands/brand.js';

const euros = new Intl.NumberFormat('en-GB', {
  style: 'currency',
  currency: 'EUR',
  maximumFractionDigits: 0,
});
const days = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

const format = {
  money: (amount: number) => euros.format(amount),
  day: (isoDate: string) => days.format(new Date(isoDate)),
};

/** What every page gets besides its model. None of it is sent when a page is asked for as JSON. */
@Injectable()
export class LayoutData implements ViewDataProvider {
  viewData({ user, originalUrl }: MvcRequest): object {
    // From the URL, since the page for an unknown route has no route parameters.
    const [, slug, section] = originalUrl.split(/[/?]/);
    const brand = BRANDS.find((one) => one.slug === slug) ?? BRANDS[0];
    return { user, brand, brands: BRANDS, section, format };
  }
}
