import { Injectable, Scope } from '@nestjs/common';
import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Expose, Transform, Type } from 'class-transformer';
import {
  Equals,
  IsArray,
  IsBoolean,
  IsDate,
  IsDateString,
  IsDefined,
  IsEmail,
  IsEnum,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  Validate,
  ValidateIf,
  ValidateNested,
  ValidatePromise,
  ValidatorConstraint,
} from 'class-validator';
import { BindProperty, FromRequest, XmlAttribute } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

@Injectable()
class Directory {
  readonly taken = ['ann'];
}

@ValidatorConstraint({ async: true })
@Injectable({ scope: Scope.REQUEST })
class IsFree {
  constructor(private readonly directory: Directory) {}
  async validate(name: string) {
    return !this.directory.taken.includes(name);
  }
  defaultMessage() {
    return '$value is taken';
  }
}

enum Level {
  Low,
  High,
}

class Line {
  @IsInt() @Min(1) qty: number;
  @Expose({ name: 'unit_price' }) @IsOptional() @Min(0) price?: number;
}
class Party {
  @IsString() @Validate(IsFree) name: string;
  @IsOptional() @IsEmail() email?: string;
}
class Order extends Party {
  @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
  @ValidateNested() @Type(() => Line) bySku: Map<string, Line>;
}
class Inferred {
  @IsOptional() @IsInt({ each: true }) ids: number[];
  @IsOptional() @IsEnum(Level) level: Level | null;
  @IsOptional() @IsDate() at: Date | null;
  @IsOptional() @IsDateString() day: Date;
  @IsOptional() @IsIn([10, 20]) size: 10 | 20 | null;
  @IsOptional() @IsObject() meta: Record<string, unknown>;
  @IsOptional() @Type(() => Number) @IsInt() lenient: number;
  @XmlAttribute() @IsOptional() @IsInt() strict: number;
  @IsInt() page: number = 1;
}
class Transformed {
  @IsOptional() @Transform(({ value }) => ({ qty: '1', ...value })) @ValidateNested() filled: Line;
  @IsOptional() @Transform(({ value }) => value.trim().toLowerCase()) @IsEmail() email: string;
  @IsOptional() @Transform(({ value }) => value.split(',')) @IsArray() @IsInt({ each: true }) ids: number[];
  @IsOptional() @Transform(({ value }) => value === 'yes') @IsBoolean() agreed: boolean;
  @IsOptional() @Type(() => Number) @Transform(({ value }) => value * 2) @IsInt() doubled: number;
  @IsOptional() @Transform(({ value }) => JSON.parse(value)) @ValidateNested() @Type(() => Line) line: Line;
  @IsOptional() @Expose() @Transform(({ obj }) => obj.legacy) @IsString() renamed: string;
  @IsOptional() @Transform(() => 'output only', { toPlainOnly: true }) @IsString() plain: string;
}
class Grouped {
  @IsInt({ groups: ['update'] }) id: number;
  @MaxLength(3, { always: true }) code: string;
  @ValidateIf((grouped) => grouped.code === 'vat', { always: true })
  @IsString({ always: true })
  vatId: string;
}
class Cat {
  @IsInt() lives: number;
}
class Dog {
  @Equals('dog') kind: string;
  @IsBoolean() barks: boolean;
}
class Home {
  @ValidateNested({ each: true })
  @Type(() => Object, {
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'cat', value: Cat },
        { name: 'dog', value: Dog },
      ],
    },
    keepDiscriminatorProperty: true,
  })
  pets: (Cat | Dog)[];
}
class Envelope {
  @IsString() kind: string;
  @ValidateNested() @Type((help) => (help!.object.kind === 'cat' ? Cat : Dog)) payload: Cat | Dog;
}
class Promised {
  @ValidatePromise() @Min(5) count: number;
  @ValidateNested() @Type(() => Line) lines: Line[];
}
class Twice {
  @IsDefined({ message: 'applied last' }) @IsDefined({ message: 'applied first' }) code: string;
}
class Parcel {
  @BindProperty({ required: true }) label: string;
  @BindProperty() line: Line;
}

const MODELS = {
  Order,
  Inferred,
  Transformed,
  Grouped,
  Home,
  Envelope,
  Promised,
  Twice,
  Parcel,
  Partial: class extends PartialType(Order) {},
  PartialParcel: PartialType(Parcel),
  Picked: class extends PickType(Line, ['price']) {},
  Mixed: IntersectionType(OmitType(Party, ['name']), Cat),
};

describe.each(PLATFORMS)('validation on %s', (platform) => {
  const app = useApp(platform, {
    providers: [Directory, IsFree],
    controllers: [
      ...Object.entries(MODELS).map(([name, type]) => echo(name, FromRequest('model', { type }))),
      echo('create', FromRequest({ type: Grouped, groups: ['create'] })),
      echo('update', FromRequest({ type: Grouped, groups: ['update'] })),
    ],
  });
  const bodyOf = async (path: string, call?: object) => (await app.send(path, call)).body;
  const keysOf = async (path: string, call?: object) =>
    Object.keys((await bodyOf(path, call)).errors ?? {}).sort();

  it('reports everything at once, under the paths that were posted', async () => {
    const form =
      'model.name=ann&model.lines.index=k3&model.lines.index=9&model.lines[k3].qty=0&model.lines[9].qty=x&model.lines[9].unit_price=-1&model.bySku[A.1].qty=0';
    const { errors, message } = await bodyOf('/Order', { form });
    expect(errors).toEqual({
      'model.name': ['ann is taken'],
      'model.lines[k3].qty': ['qty must not be less than 1'],
      'model.lines[9].qty': ['qty must be an integer, but "x" was sent'],
      'model.lines[9].unit_price': ['price must not be less than 0'],
      'model.bySku[A.1].qty': ['qty must not be less than 1'],
    });
    expect(message).toEqual(
      expect.arrayContaining(['model.lines[k3].qty must not be less than 1', 'model.name: ann is taken']),
    );
  });

  it('binds an inherited DTO with renamed properties', async () => {
    const json = { name: 'bo', lines: [{ qty: 1, unit_price: 2, price: 3 }] };
    expect(await bodyOf('/Order', { json })).toEqual({
      value: { name: 'bo', lines: [{ qty: 1, price: 2 }] },
    });
  });

  it('infers types from validators', async () => {
    expect(await bodyOf('/Inferred?ids=4&level=high&at=2031-03-09&day=2031-03-09&size=20&meta[a]=1')).toEqual(
      {
        value: {
          ids: [4],
          level: 1,
          at: '2031-03-09T00:00:00.000Z',
          day: '2031-03-09',
          size: 20,
          meta: { a: '1' },
          page: 1,
        },
      },
    );
  });

  it('converts JSON text only where ValidationPipe would', async () => {
    expect(await bodyOf('/Inferred', { json: { lenient: '5' } })).toEqual({ value: { lenient: 5, page: 1 } });
    expect((await bodyOf('/Inferred', { json: { strict: '5' } })).errors).toEqual({
      strict: ['strict must be an integer number'],
    });
  });

  it('gives transforms what was sent, and holds their results to the type', async () => {
    const form =
      'email=+A@B.CO&ids=1,2&agreed=yes&doubled=4&line={"qty":1,"admin":true}&legacy=old&plain=kept';
    expect(await bodyOf('/Transformed', { form })).toEqual({
      value: {
        email: 'a@b.co',
        ids: [1, 2],
        agreed: true,
        doubled: 8,
        line: { qty: 1 },
        renamed: 'old',
        plain: 'kept',
      },
    });
    expect(await keysOf('/Transformed', { form: 'ids=1,x&line={"qty":0}' })).toEqual(['ids[1]', 'line.qty']);
  });

  it('converts the text inside a model that a transform passes on', async () => {
    expect(await bodyOf('/Transformed?filled.unit_price=2')).toEqual({
      value: { filled: { qty: 1, price: 2 } },
    });
  });

  it('turns what would crash a transform or a validator into a 400', async () => {
    expect(await keysOf('/Transformed', { json: { email: 5, line: '{' } })).toEqual(['email', 'line']);
    expect(await keysOf('/Order', { json: { name: 'bo', email: '\ud800@b.co' } })).toEqual(['email']);
  });

  it('keeps the message that class-validator keeps of two rules with one name', async () => {
    expect((await bodyOf('/Twice')).errors).toEqual({ code: ['applied last'] });
  });

  it('follows groups and conditions', async () => {
    expect(await keysOf('/create?code=a')).toEqual([]);
    expect(await keysOf('/update?code=long')).toEqual(['code', 'id']);
    expect(await keysOf('/create?code=vat')).toEqual(['vatId']);
  });

  it('works with mapped types', async () => {
    expect(await bodyOf('/Partial?lines[0].qty=2')).toEqual({ value: { lines: [{ qty: 2 }] } });
    expect(await bodyOf('/Picked?unit_price=2&qty=1')).toEqual({ value: { price: 2 } });
    expect(await bodyOf('/Mixed?name=x&lives=9')).toEqual({ value: { lives: 9 } });
    expect(await bodyOf('/PartialParcel?line.qty=2')).toEqual({ value: { line: { qty: 2 } } });
  });

  it('validates a model under @BindProperty without @ValidateNested', async () => {
    expect(await keysOf('/Parcel?line.qty=0')).toEqual(['label', 'line.qty']);
  });

  it('picks a class by its discriminator, or by a @Type function', async () => {
    const pets = [{ lives: 9 }, { kind: 'dog', barks: true }];
    expect(
      await bodyOf(
        '/Home?pets[0].kind=cat&pets[0].lives=9&pets[0].barks=1&pets[1].kind=dog&pets[1].barks=on',
      ),
    ).toEqual({ value: { pets } });
    expect((await bodyOf('/Home', { json: { pets: [{ kind: 'fox' }] } })).errors).toEqual({
      'pets[0].kind': ['kind must be one of cat, dog'],
    });
    expect(await bodyOf('/Envelope?kind=cat&payload.lives=3')).toEqual({
      value: { kind: 'cat', payload: { lives: 3 } },
    });
  });

  it('hands a rule that it does not plan to class-validator', async () => {
    expect(await keysOf('/Promised?count=1&lines[5].qty=0&lines[5].unit_price=-1')).toEqual([
      'count',
      'lines[5].qty',
      'lines[5].unit_price',
    ]);
  });
});
