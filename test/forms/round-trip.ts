import { Controller, Get, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsBoolean,
  IsEnum,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import {
  arrayOf,
  BindProperty,
  DateOnly,
  Decimal,
  Display,
  enumOf,
  FromForm,
  FromQuery,
  Int,
  mapOf,
  type MvcOptions,
  type MvcRequest,
  setOf,
  TimeOnly,
  Uuid,
  view,
} from 'nestjs-mvc-kit';

enum Size {
  Small,
  Large,
}

class Line {
  @IsString() note!: string;
  @IsInt() quantity!: number;
  @BindProperty({ type: Decimal }) price!: string;
  @IsBoolean() isGift = true;
  @BindProperty({ type: arrayOf(enumOf(Size)) }) sizes = [Size.Small];
}

class Address {
  @IsString() street!: string;
  @BindProperty('zip_code', { type: Int }) zip!: number;
}

class Parcel {
  @BindProperty({ type: Date }) sentAt!: Date;
  @ValidateNested() @Type(() => Line) lines: Line[] = [];
}

export class Everything {
  @IsOptional() @IsString() name!: string | null;
  @Display('About', { as: 'textarea' }) @IsString() about!: string;
  @IsNumber() weight!: number;
  @Display('Ratio', { as: 'number' }) @IsNumber() ratio!: number;
  @Display('Rate', { as: 'hidden' }) @IsNumber() rate!: number;
  @IsIn([0.5, 1.25]) factor!: number;
  @BindProperty({ type: Decimal }) budget!: string | null;
  @BindProperty({ type: BigInt }) serial!: bigint;
  @BindProperty({ type: Date }) at!: Date | null;
  @Display('Seen', { as: 'text' }) @BindProperty({ type: Date }) seen!: Date;
  @BindProperty({ type: DateOnly }) day!: string;
  @Display('Born', { as: 'text' }) @BindProperty({ type: DateOnly }) born!: string;
  @BindProperty({ type: TimeOnly }) time!: string;
  @BindProperty({ type: Uuid }) key!: string;
  @BindProperty({ type: Buffer }) version!: Buffer;
  @IsBoolean() isActive = true;
  @Display('Paid', { as: 'select' }) @BindProperty({ type: Boolean }) isPaid!: boolean | null;
  @IsOptional() @IsEnum(Size) size!: Size | null;
  @Display('Side', { as: 'radio' }) @IsIn(['left', 'right']) side!: string;
  @Display('Days', { as: 'checkbox' }) @BindProperty({ type: setOf(enumOf(['Mon', 'Tue'])) }) days = new Set([
    'Mon',
  ]);
  @BindProperty({ type: arrayOf(String) }) tags = ['default'];
  @BindProperty({ type: arrayOf(Number) }) marks!: number[];
  @BindProperty({ type: arrayOf(Boolean) }) flags!: boolean[];
  @BindProperty({ type: mapOf(String, Int) }) stock!: Map<string, number>;
  @ValidateNested() @Type(() => Address) address!: Address;
  @IsOptional() @ValidateNested() @Type(() => Line) extra?: Line;
  @ValidateNested() @Type(() => Line) lines: Line[] = [new Line()];
  @ValidateNested() @Type(() => Parcel) parcels: Parcel[] = [];
  @BindProperty({ type: arrayOf(arrayOf(Int)) }) table!: number[][];
  @BindProperty({ type: mapOf(String, Address) }) depots!: Map<string, Address>;
  @BindProperty({ type: mapOf(DateOnly, arrayOf(Decimal)) }) takings!: Map<string, string[]>;
  @BindProperty({ type: mapOf(enumOf(Size), Boolean) }) offered!: Map<Size, boolean>;
}

const textOf = (units: string[]) =>
  fc
    .string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 8 })
    .filter((one) => one.trim() !== '');
const LETTERS = [...'aB 1<>&"\'[].=+%é😀'];
// A browser posts every line break as CR LF.
const text = textOf([...LETTERS, '\r\n']);
const number = fc
  .oneof(fc.integer(), fc.double({ min: -1e15, max: 1e15, noNaN: true }))
  .map((one) => one + 0);
const decimal = fc.stringMatching(/^-?[1-9]\d{0,20}(\.\d{1,4})?$/);
const anyDate = fc.date({ min: new Date('0100-01-01'), max: new Date('9999-12-30'), noInvalidDate: true });
const date = fc.oneof(
  anyDate,
  // Around the hours that daylight saving repeats in Berlin and in New York.
  fc.integer({ min: -8, max: 8 }).map((step) => new Date(Date.UTC(2031, 9, 26, 1, step * 15))),
  fc.integer({ min: -8, max: 8 }).map((step) => new Date(Date.UTC(2031, 10, 2, 6, step * 15))),
);
const day = anyDate.map((one) => one.toISOString().slice(0, 10));
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
const instance = <T extends object>(type: new () => T, shape: Record<keyof T, fc.Arbitrary<unknown>>) =>
  fc
    .record(shape as Record<string, fc.Arbitrary<unknown>>)
    .map((values) => Object.assign(new type(), values));

const dictionary = <K, V>(key: fc.Arbitrary<K>, value: fc.Arbitrary<V>) =>
  few(fc.tuple(key, value)).map((entries) => new Map(entries));
const address = instance(Address, { street: text, zip: fc.nat() });
const line = instance(Line, {
  note: text,
  quantity: fc.integer(),
  price: decimal,
  isGift: fc.boolean(),
  sizes: fc.subarray([Size.Small, Size.Large]),
});

export const everything = instance(Everything, {
  name: fc.option(text),
  about: text,
  weight: number,
  ratio: number,
  rate: number,
  factor: fc.constantFrom(0.5, 1.25),
  budget: fc.option(decimal),
  serial: fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }),
  at: fc.option(date),
  seen: date,
  day,
  born: day,
  time: fc.constantFrom('00:00:00', '14:30:00', '23:59:59', '08:00:00.5', '08:00:01.123456'),
  key: fc.uuid(),
  version: fc.uint8Array({ minLength: 1, maxLength: 8 }).map((bytes) => Buffer.from(bytes)),
  isActive: fc.boolean(),
  isPaid: fc.option(fc.boolean()),
  size: fc.constantFrom(Size.Small, Size.Large, null),
  side: fc.constantFrom('left', 'right'),
  days: fc.subarray(['Mon', 'Tue']).map((days) => new Set(days)),
  tags: few(text),
  marks: few(number),
  flags: few(fc.boolean()),
  stock: dictionary(textOf(LETTERS), fc.integer()),
  address,
  extra: fc.option(line, { nil: undefined, freq: 2 }),
  lines: few(line),
  parcels: few(instance(Parcel, { sentAt: date, lines: few(line) })),
  table: few(few(fc.integer())),
  depots: dictionary(textOf(LETTERS), address),
  takings: dictionary(day, few(decimal)),
  offered: dictionary(fc.constantFrom(Size.Small, Size.Large), fc.boolean()),
});

/** A query that chooses the culture and the zone. */
export const conventions = fc
  .record({
    culture: fc.constantFrom('', 'en-US', 'de-DE', 'fr-FR', 'de-CH', 'ar-EG', 'th-TH', 'ja-JP', 'hi-IN'),
    zone: fc.constantFrom('UTC', 'Europe/Berlin', 'America/New_York', 'Asia/Kathmandu', 'Pacific/Apia'),
  })
  .map((values) => new URLSearchParams(values).toString());

export const BY_QUERY: MvcOptions = {
  binding: {
    culture: ({ query }: MvcRequest) => query.culture as string,
    timeZone: ({ query }: MvcRequest) => query.zone as string,
  },
};

/** The model that the next page shows, and the one that the last post bound. */
export const trip: { shown?: Everything; bound?: Everything } = {};

@Controller()
export class RoundTripController {
  @Get() show(@FromQuery('view') name: string = 'editor') {
    return view(name, trip.shown);
  }
  @Post() save(@FromForm() model: Everything) {
    trip.bound = model;
    return 'Bound';
  }
}
