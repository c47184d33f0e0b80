import { Exclude } from 'class-transformer';
import {
  Column,
  DeleteDateColumn,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  VirtualColumn,
} from 'typeorm';
import { type DatabaseName, useDatabase } from '../../support/grid-database.js';

export const UUIDS = [
  '00000000-0000-4000-8000-00000000000c',
  '1a000000-0000-4000-8000-00000000000b',
  'f0000000-0000-4000-8000-00000000000a',
];
export const STATUSES = ['open', 'held', 'Done'];

/** Five products of two tenants, and a sixth that is deleted, with a column of each awkward type. */
export function useShop(name: DatabaseName) {
  const enumType = name === 'sqlite' ? 'simple-enum' : 'enum';
  const inCents = { to: (value: number) => Math.round(value * 100), from: (value: number) => value / 100 };

  class Size {
    @Column({ type: 'int', default: 1 }) width!: number;
    @Exclude() @Column({ type: 'int', default: 1 }) hidden!: number;
  }

  @Entity()
  class Maker {
    @PrimaryColumn('int') id!: number;
    @Column('varchar') name!: string;
    @Column({ type: 'varchar', default: 'x' }) iban!: string;
    @ManyToOne('Maker') owner?: unknown;
  }

  @Entity()
  class Product {
    @PrimaryColumn('int') id!: number;
    @Column('int') tenant!: number;
    @Column('varchar') name!: string;
    @Column('varchar') nameFolded!: string;
    @Column({ type: 'int', nullable: true }) parentId!: number | null;
    @Column({ type: enumType, enum: STATUSES }) status!: string;
    @Column({ type: enumType, enum: [10, 2, 1] }) rank!: number;
    @Column('uuid') code!: string;
    @Column({ type: 'decimal', precision: 20, scale: 2 }) price!: string;
    @Column('bigint') serial!: string;
    @Column(name === 'mariadb' ? 'float' : 'real') weight!: number;
    @Column('date') day!: string;
    @Column({ type: 'int', transformer: inCents }) fee!: number;
    @Column({ type: 'json', nullable: true }) extra!: unknown;
    @Column({ type: 'varchar', select: false, default: 'x' }) secret!: string;
    @Exclude() @Column({ type: 'int', default: 0 }) cost!: number;
    @Column(() => Size) size!: Size;
    @VirtualColumn({ type: 'int', query: (alias) => `${alias}.id * 2` }) double!: number;
    @DeleteDateColumn() deletedAt?: Date;
    @ManyToOne(() => Maker) maker?: Maker;
    @OneToMany('Review', 'product') reviews!: { stars: number }[];
  }

  @Entity()
  class Review {
    @PrimaryColumn('int') productId!: number;
    @PrimaryColumn('int') stars!: number;
    @ManyToOne(() => Product, 'reviews') product!: Product;
  }

  const product = (
    id: number,
    tenant: number,
    name: string,
    parentId: number | null,
    maker: number | null,
  ) => ({
    id,
    tenant,
    name,
    nameFolded: name.toLowerCase(),
    parentId,
    maker: maker && { id: maker },
    status: STATUSES[(id - 1) % 3],
    rank: [10, 2, 1][(id - 1) % 3],
    code: UUIDS[(id - 1) % 3],
    price: `${id}.10`,
    serial: String(9007199254740992n + BigInt(id)),
    weight: id / 10,
    day: `2024-03-0${id}`,
    fee: id + 0.25,
    extra: { id },
    size: { width: id },
  });

  const database = useDatabase(name, [Maker, Product, Review], async ({ orm }) => {
    await orm.getRepository(Maker).insert([{ id: 1, name: 'Zed' }]);
    await orm.getRepository(Maker).insert([{ id: 2, name: 'Abe', owner: { id: 1 } }]);
    await orm
      .getRepository<any>(Product)
      .insert([
        product(1, 1, 'Tools', null, 1),
        product(2, 1, 'Saws', 1, 2),
        product(3, 1, 'Égoïne', 2, null),
        product(4, 2, 'Toys', null, 1),
        product(5, 2, 'Kite', 1, 2),
        product(6, 3, 'Gone', null, 1),
      ]);
    await orm.getRepository(Product).softDelete(6);
    const reviews = [
      [1, 3],
      [1, 4],
      [1, 5],
      [2, 1],
      [2, 5],
      [4, 2],
    ];
    await orm.getRepository(Review).insert(reviews.map(([productId, stars]) => ({ productId, stars })));
  });
  return { database, Product, Review, products: () => database.orm.getRepository(Product) };
}
