import { Module } from '@nestjs/common';
import { BrandLoader } from './brand.loader.js';

@Module({ providers: [BrandLoader] })
export class BrandsModule {}
