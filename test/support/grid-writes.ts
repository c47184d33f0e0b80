import { All, Controller, HttpCode } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsOptional, Min, ValidateNested } from 'class-validator';
import {
  arrayOf,
  BindDataSourceRequest,
  BindModelState,
  BindProperty,
  DataSourceRequest,
  FromRequest,
  Int,
  ModelState,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import type { AppSetup } from './app.js';

class Employee {
  @BindProperty({ type: String }) Name?: string;
}

class Product {
  @BindProperty({ type: Int }) Id?: number;
  @BindProperty({ type: String }) Name?: string | null;
  @BindProperty({ type: Number }) @Min(0) Price?: number;
  @BindProperty({ type: Date }) When?: Date;
  @BindProperty({ type: Boolean }) Ok?: boolean;
  @IsOptional() @ValidateNested() @Type(() => Employee) Emp?: Employee;
  @BindProperty({ type: arrayOf(String) }) Tags?: string[];
}

@Controller()
class ProductsController {
  @All('one')
  @HttpCode(200)
  saveOne(
    @BindDataSourceRequest() request: DataSourceRequest,
    @FromRequest() product: Product,
    @BindModelState() modelState: ModelState,
  ) {
    return toDataSourceResult([product], request, { modelState });
  }

  @All('batch')
  @HttpCode(200)
  saveBatch(
    @BindDataSourceRequest() request: DataSourceRequest,
    @FromRequest('models', { type: arrayOf(Product) }) products: Product[],
    @BindModelState() modelState: ModelState,
  ) {
    return toDataSourceResult(products, request, { modelState });
  }
}

/** An app that answers a grid's writes with the rows as they were bound. */
export const WRITES_APP: AppSetup = {
  controllers: [ProductsController],
  mvc: { binding: { culture: ({ headers }) => headers['accept-language'] ?? 'en-US' } },
};
