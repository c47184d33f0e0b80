// Prisma's types exist only in an app's generated client, so these describe the client by its shape.

export type Args = Record<string, unknown>;

/** A model of a Prisma client or transaction, such as `prisma.order`. */
export interface PrismaModel {
  [types: symbol]: {
    types: { payload: { scalars: object; objects: object }; operations: { findMany: { args: object } } };
  };
}

/** The part of a model that is called here. */
export interface Delegate {
  readonly fields: Readonly<Record<string, { readonly typeName: string } | undefined>>;
  findMany(args: Args): Promise<Args[]>;
  count(args: Args): Promise<number>;
  aggregate(args: Args): Promise<Args>;
  groupBy(args: Args): Promise<Args[]>;
}

type TypesOf<Model extends PrismaModel> = Model[symbol]['types'];
type Payload = TypesOf<PrismaModel>['payload'];

/** One argument of the model's `findMany`. */
export type PrismaArgument<
  Model extends PrismaModel,
  Name extends string,
> = TypesOf<Model>['operations']['findMany']['args'] extends { [Key in Name]?: infer Argument }
  ? Argument
  : never;

/** The row that `findMany` gives for these `select`, `include` and `omit` arguments. */
export type PrismaRow<Model extends PrismaModel, Shape = object> = RowOf<TypesOf<Model>['payload'], Shape>;

type RowOf<Own extends Payload, Shape> = Shape extends { select: infer Select extends object }
  ? Chosen<Own, Select>
  : Omit<Own['scalars'], Shape extends { omit: infer Omitted } ? TrueKeys<Omitted> : never> &
      (Shape extends { include: infer Include extends object } ? Chosen<Own, Include> : unknown);

type TrueKeys<Flags> = {
  [Key in keyof Flags]: Flags[Key] extends false | undefined ? never : Key;
}[keyof Flags];

type Chosen<Own extends Payload, Choice> = {
  -readonly [Key in TrueKeys<Choice>]: Key extends keyof Own['scalars']
    ? Own['scalars'][Key]
    : Key extends keyof Own['objects']
      ? Related<Own['objects'][Key], Choice[Key]>
      : Record<
          Choice[Key] extends { select: infer Counted } ? TrueKeys<Counted> : keyof Own['objects'],
          number
        >;
};

type Related<Other, Shape> = Other extends readonly (infer Item extends Payload)[]
  ? RowOf<Item, Shape>[]
  : Other extends Payload
    ? RowOf<Other, Shape>
    : null;
