import { applyDecorators, Controller } from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import { BindResource } from 'nestjs-mvc-kit';
import { BRANDS } from './brand.js';
import { BrandLoader } from './brand.loader.js';

/** A controller whose routes start with a brand, as in `/tea/orders`. */
export function BrandController(path = ''): ClassDecorator {
  return applyDecorators(
    Controller(`:brand/${path}`),
    ApiParam({ name: 'brand', enum: BRANDS.map(({ slug }) => slug) }),
  );
}

/** The brand that the route starts with. An unknown one is a 404. */
export function CurrentBrand(): ParameterDecorator {
  return BindResource(BrandLoader, 'brand', { from: 'route' });
}
