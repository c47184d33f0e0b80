import { ApiProperty } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  ArrayNotEmpty,
  IsDateString,
  IsIn,
  IsInt,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { XmlAttribute, XmlElement, XmlRoot } from 'nestjs-mvc-kit';
import { MAX_QUANTITY } from '../catalog/catalog.service.js';
import { type Status, STATUSES } from './order.entity.js';

export const COUNTRIES = ['Austria', 'Denmark', 'France', 'Germany', 'Ireland', 'Italy', 'Spain'] as const;

const MAX_LINES = 50;
const DAY = { message: 'Enter a delivery date, such as 2031-03-05' };
const QUANTITY = { message: `Enter a quantity from 1 to ${MAX_QUANTITY}` };

/** One class serves the booking form, the grid, JSON and XML. What it does not declare is never bound. */
export class Delivery {
  @XmlAttribute()
  @Matches(/^[^\p{Cc}\p{Cs}\p{Cn}]{2,60}$/u, { message: 'Enter a customer name of 2 to 60 characters' })
  @ApiProperty({ example: 'Demo Kiosk' })
  customer!: string;

  @XmlAttribute()
  @IsIn(COUNTRIES, { message: 'Choose a country that we deliver to' })
  country!: string;

  @XmlAttribute()
  @Matches(/^20\d\d-\d\d-\d\d$/, DAY)
  @IsDateString({ strict: true }, DAY)
  @ApiProperty({ format: 'date', example: '2031-03-05' })
  deliverOn!: string;
}

export class OrderChanges extends Delivery {
  @IsIn(STATUSES, { message: 'Choose a status' })
  status!: Status;
}

export class NewLine {
  @XmlAttribute('product')
  @IsInt({ message: 'Enter a product number' })
  @ApiProperty({ type: 'integer', example: 12 })
  productId!: number;

  @XmlAttribute()
  @IsInt(QUANTITY)
  @Min(1, QUANTITY)
  @Max(MAX_QUANTITY, QUANTITY)
  quantity!: number;
}

@XmlRoot('order')
export class NewOrder extends Delivery {
  @XmlElement('line')
  @Type(() => NewLine)
  @ValidateNested()
  @ArrayNotEmpty({ message: 'Add at least one line' })
  @ArrayMaxSize(MAX_LINES, { message: `An order has at most ${MAX_LINES} lines` })
  lines: NewLine[] = [];
}
