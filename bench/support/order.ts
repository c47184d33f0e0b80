import 'reflect-metadata';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';

// Written for ValidationPipe, with the @Type decorators that it needs to read a form or XML.

export class OrderLine {
  @IsString() @MaxLength(20) sku!: string;
  @Type(() => Number) @IsInt() @Min(1) qty!: number;
  @Type(() => Number) @IsNumber() @Min(0) price!: number;
}

export class Order {
  @IsString() @MaxLength(100) customer!: string;
  @Type(() => Date) @IsDate() placed!: Date;
  @Type(() => Boolean) @IsBoolean() urgent!: boolean;
  @IsOptional() @IsString() note?: string;
  @IsArray() @ValidateNested({ each: true }) @Type(() => OrderLine) lines!: OrderLine[];
}

export function sampleOrder(lineCount = 20) {
  return {
    customer: 'Harbour Supplies',
    placed: '2031-03-09T14:05:00.000Z',
    urgent: true,
    note: 'Leave at the gate',
    lines: Array.from({ length: lineCount }, (_, index) => ({
      sku: `SKU-${1000 + index}`,
      qty: index + 1,
      price: 9.25 + index,
    })),
  };
}
