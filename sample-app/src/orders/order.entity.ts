import { Exclude } from 'class-transformer';
import { Column, Entity, Index, ManyToOne, OneToMany, PrimaryGeneratedColumn, type Relation } from 'typeorm';

export const STATUSES = ['New', 'Packed', 'Shipped', 'Cancelled'] as const;
export type Status = (typeof STATUSES)[number];

export const SERVICES = ['Cooled transport', 'Gift wrap', 'Morning delivery'] as const;

/** SQLite gives a decimal as a number, and the others give text. */
const AS_TEXT = {
  to: (amount: unknown) => amount,
  from: (amount: number | string | null) => (amount === null ? null : Number(amount).toFixed(2)),
};

@Entity('orders')
@Index(['brandSlug', 'ownerId'])
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ length: 20 }) @Exclude() brandSlug!: string;
  @Column({ length: 20 }) @Exclude() ownerId!: string;
  @Column({ length: 60 }) customer!: string;
  @Column({ length: 30 }) country!: string;
  @Column('date') deliverOn!: string;
  @Column('varchar', { length: 10 }) status!: Status;
  /** Whole euros. */
  @Column('int') total!: number;

  // Notes for the desk, which the API does not show.
  @Column('decimal', { precision: 10, scale: 2, nullable: true, transformer: AS_TEXT })
  @Exclude()
  deposit!: string | null;
  @Column('simple-array', { nullable: true }) @Exclude() services!: string[] | null;

  @OneToMany(() => OrderLine, (line) => line.order, { cascade: ['insert'] })
  lines!: OrderLine[];
}

@Entity('order_lines')
export class OrderLine {
  @PrimaryGeneratedColumn() @Exclude() id!: number;
  @Column('int') productId!: number;
  @Column({ length: 60 }) name!: string;
  @Column('int') quantity!: number;
  @Column('int') price!: number;

  @ManyToOne(() => Order, (order) => order.lines, { onDelete: 'CASCADE', orphanedRowAction: 'delete' })
  @Exclude()
  order!: Relation<Order>;
}
