import { Injectable } from '@nestjs/common';
import type { ResourceLoader } from 'nestjs-mvc-kit';
import { type Brand, BRANDS } from './brand.js';

@Injectable()
export class BrandLoader implements ResourceLoader<Brand, string> {
  load(slug: string): Brand | undefined {
    return BRANDS.find((brand) => brand.slug === slug);
  }
}
