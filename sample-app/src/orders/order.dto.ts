import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  ArrayNotEmpty,
  ArrayUnique,
  IsDateString,
  IsDecimal,
  IsIn,
  IsInt,
  IsOptional,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { BindProperty, DateOnly, Decimal, Display, XmlAttribute, XmlElement, XmlRoot } from 'nestjs-mvc-kit';
import { MAX_QUANTITY } from '../catalog/catalog.service.js';
import { SERVICES, type Status, STATUSES } from './order.entity.js';

export const COUNTRIES = ['Austria', 'Denmark', 'France', 'Germany', 'Ireland', 'Italy', 'Spain'] as const;

const MAX_LINES = 50;
const DAY = { message: 'Enter a delivery date, such as 2031-03-05' };
const AMOUNT = { message: 'Enter an amount, such as 1234.50' };
const SERVICE = { message: 'Choose among these services' };
const QUANTITY = { message: `Enter a quantity from 1 to ${MAX_QUANTITY}` };

/** One class serves the booking form, the grid, JSON and XML. What it does not declare is never bound. */
export class Delivery {
  @Display('Customer')
  @XmlAttribute()
  @Matches(/^[^\p{Cc}\p{Cs}\p{Cn}]{2,60}$/u, { message: 'Enter a customer name of 2 to 60 characters' })
  @ApiProperty({ example: 'Demo Kiosk' })
  customer!: string;

  @Display('Country')
  @XmlAttribute()
  @IsIn(COUNTRIES, { message: 'Choose a country that we deliver to' })
  country!: string;

  @Display('Delivery date')
  @BindProperty({ type: DateOnly })
  @XmlAttribute()
  @Matches(/^20\d\d-\d\d-\d\d$/, DAY)
  @IsDateString({ strict: true }, DAY)
  @ApiProperty({ format: 'date', example: '2031-03-05' })
  deliverOn!: string;
}

export class OrderChanges extends Delivery {
  @Display('Status')
  @IsIn(STATUSES, { message: 'Choose a status' })
  status!: Status;
}

export class NewLine {
  @Display('Product')
  @XmlAttribute('product')
  @IsInt({ message: 'Enter a product number' })
  @ApiProperty({ type: 'integer', example: 12 })
  productId!: number;

  @Display('Cases')
  @XmlAttribute()
  @IsInt(QUANTITY)
  @Min(1, QUANTITY)
  @Max(MAX_QUANTITY, QUANTITY)
  quantity!: number;
}

@XmlRoot('order')
export class NewOrder extends Delivery {
  @XmlElement('line')
  @Lines()
  lines: NewLine[] = [];
}

/** All that the order form shows and binds, in this order. */
export class OrderForm extends OrderChanges {
  @Display('Deposit (€)')
  @BindProperty({ type: Decimal })
  @IsOptional()
  @IsDecimal({ decimal_digits: '0,2' }, AMOUNT)
  @Matches(/^\d/, AMOUNT)
  deposit: string | null = null;

  @Display('Services', { as: 'checkbox' })
  @ArrayUnique(SERVICE)
  @IsIn(SERVICES, { ...SERVICE, each: true })
  @Type(() => String)
  services: string[] = [];

  @Display('Lines')
  @Lines()
  lines: NewLine[] = [];
}

function Lines(): PropertyDecorator {
  return applyDecorators(
    Type(() => NewLine),
    ValidateNested(),
    ArrayNotEmpty({ message: 'Add at least one line' }),
    ArrayMaxSize(MAX_LINES, { message: `An order has at most ${MAX_LINES} lines` }),
  );
}
