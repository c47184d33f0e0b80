import { randomBytes } from 'node:crypto';
import { type DataSourceRequestInit, enumOf, Int } from 'nestjs-mvc-kit';
import { toDataSourceResult, toTreeDataSourceResult } from 'nestjs-mvc-kit/typeorm';
import {
  AfterLoad,
  Column,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  ViewColumn,
  ViewEntity,
} from 'typeorm';
import { describe, expect, it } from 'vitest';
import { type DatabaseName, useDatabase } from '../../support/grid-database.js';
import {
  aggregatesOf,
  by,
  idsOf,
  keysOf,
  refusalOf,
  request,
  valuesOf,
  where,
} from '../../support/grid-requests.js';

const GENRES = ['poetry', 'crime', 'travel'];
const may = (day: number) => new Date(Date.UTC(2030, 4, day));

class Stamp {
  constructor(readonly at: Date) {}
  toJSON() {
    return this.at.toISOString();
  }
}

/** TypeORM mappings under which a row does not show what its table stores, and builders of unusual shape. */
export function mappingSuite(name: DatabaseName) {
  const through = (type: any, to: (value: any) => unknown, from: (value: any) => unknown) =>
    Column({
      type,
      nullable: true,
      transformer: { to: (value) => (value == null ? value : to(value)), from },
    });
  const bytes = { sqlite: 'blob', postgres: 'bytea', mariadb: 'blob' }[name];
  const timestamp = name === 'postgres' ? 'timestamptz' : 'datetime';

  class Shelf {
    @Column() level!: number;
  }

  @Entity()
  class Author {
    @PrimaryColumn() id!: number;
    @Column() name!: string;
    @Column() password!: string;
    savedPassword?: string;
    @AfterLoad() remember() {
      this.savedPassword = this.password.trim();
    }
  }

  @Entity()
  class Book {
    @PrimaryColumn() id!: number;
    @Column('varchar', { nullable: true }) city!: string | null;
    @Column(() => Shelf) shelf!: Shelf;
    @through('varchar', (is) => (is ? 'T' : 'F'), (flag) => flag === 'T') lent!: boolean;
    @through('int', (genre) => GENRES.indexOf(genre), (index) => GENRES[index]) genre!: string;
    @through('int', (euros) => Math.round(euros * 100), (cents) => cents / 100) price!: number;
    @through('int', (year) => year - 1900, (offset) => offset + 1900) year!: number;
    @through('int', (date) => date.getTime() / 1000, (seconds) => new Date(seconds * 1000)) bought!: Date;
    @through(timestamp, (stamp) => stamp.at, (date) => date && new Stamp(date)) due!: Stamp;
    @through(bytes, (hex) => Buffer.from(hex, 'hex'), (raw) => raw && Buffer.from(raw).toString('hex'))
    tag!: string;
    @through('varchar', (text) => btoa(text), (text) => text && atob(text)) coded!: string;
    @through('varchar', (text) => randomBytes(4).toString('hex') + text, (text) => text?.slice(8))
    salted!: string;
    @through('varchar', (path) => path, (path) => path && `/covers/${path}`) cover!: string;
    @through(timestamp, (date) => date, (date) => new Date(date)) returned!: Date;
    @through('varchar', (pages) => pages, (text) => text && Number(text)) pages!: number;
    @ManyToOne(() => Author) author!: Author;
    @ManyToOne(() => Book) parent!: Book;
    @OneToMany('Loan', 'book') loans!: unknown[];
  }

  @Entity()
  class Loan {
    @PrimaryColumn() id!: number;
    @Column() weeks!: number;
    @ManyToOne(() => Book, 'loans') book!: Book;
  }

  @ViewEntity({ synchronize: false })
  class Listing {
    @ViewColumn() id!: number;
    @ViewColumn() city!: string;
  }

  @ViewEntity({ synchronize: false })
  class Place {
    @ViewColumn() city!: string;
  }

  const database = useDatabase(name, [Author, Book, Loan, Listing, Place], async ({ orm, table }) => {
    await orm.query(`CREATE VIEW ${table('listing')} AS SELECT id, city FROM ${table('book')}`);
    await orm.query(`CREATE VIEW ${table('place')} AS SELECT city FROM ${table('book')}`);
    await orm.getRepository(Author).insert({ id: 1, name: 'Noor', password: 'hunter2' });
    for (const [index, city] of ['Gent', 'Gent', 'Pisa', null].entries()) {
      const id = index + 1;
      await orm.getRepository<any>(Book).insert({
        ...{ id, city, shelf: { level: 9 - id }, author: { id: 1 }, parent: index ? { id: index } : null },
        ...{
          lent: [true, false, true, null][index],
          genre: GENRES[index % 3],
          price: [1.1, 2.25, 2.26, null][index],
        },
        ...{
          year: 2000 + id,
          returned: id < 3 ? may(id) : null,
          bought: may(id),
          due: new Stamp(may(id)),
          tag: `a${id}0b`,
        },
        ...{ coded: `Title ${id}`, salted: `note ${id}`, cover: `${id}.png`, pages: 40 * id },
      });
    }
    const loans = [1, 1, 3].map((book, index) => ({ id: index + 1, weeks: 3 - index, book: { id: book } }));
    await orm.getRepository(Loan).insert(loans);
  });
  const books = () => database.orm.getRepository(Book);
  const builder = () => books().createQueryBuilder('b');
  const run = (init: DataSourceRequestInit = {}, source: any = books(), options = {}) =>
    toDataSourceResult<any>(source, request(init), options);
  const ids = async (init: DataSourceRequestInit) => idsOf(await run(init));
  const groups = async (init: DataSourceRequestInit, source?: unknown) =>
    (await run(init, source)).Data.map(({ Key, Items }) => [
      Key,
      Items.map((row: any) => row.id ?? row.city),
    ]);

  describe('a view', () => {
    it('takes its types from its properties', async () => {
      const result = await run(where('id', 'gt', '2'), database.orm.getRepository(Listing));
      expect([result.Total, idsOf(result)]).toEqual([2, [3, 4]]);
    });

    it('keeps its equal rows, and one of nulls, each in its own group', async () => {
      expect(await groups({ group: [by('city')] }, database.orm.getRepository(Place))).toEqual([
        [null, [null]],
        ['Gent', ['Gent', 'Gent']],
        ['Pisa', ['Pisa']],
      ]);
    });
  });

  describe('a transformer', () => {
    it.each([{}, { fields: { lent: Boolean } }, { fields: Book }])(
      'gives a flag the booleans of its rows',
      async (list) => {
        expect(await ids({ ...list, ...where('lent', 'eq', false) })).toEqual([2, 4]);
        expect(await ids({ ...list, ...where('lent', 'isnull') })).toEqual([]);
        expect(await groups({ ...list, group: [by('lent')] })).toEqual([
          [false, [2, 4]],
          [true, [1, 3]],
        ]);
        expect(valuesOf(await run({ ...list, aggregates: aggregatesOf('lent', 'min', 'max') }))).toEqual([
          false,
          true,
        ]);
      },
    );

    it('sorts and searches codes by their listed names', async () => {
      const fields = { genre: enumOf(GENRES) };
      expect(await ids({ fields, sort: [by('genre')] })).toEqual([2, 1, 4, 3]);
      expect(await ids({ fields, ...where('genre', 'contains', 'RY') })).toEqual([1, 4]);
      expect(await ids(where('genre', 'eq', 'Crime'))).toEqual([2]);
      expect(await refusalOf(() => run({ sort: [by('genre')] }))).toContain('does not keep the order');
    });

    it('compares cents with a price that lies between two, and a null as the 0 that it shows', async () => {
      expect(await ids(where('price', 'eq', 1.1))).toEqual([1]);
      expect(await ids(where('price', 'eq', 2.256))).toEqual([]);
      expect(await ids(where('price', 'lte', 2.256))).toEqual([1, 2, 4]);
      expect(await ids(where('price', 'gte', 2.254))).toEqual([3]);
      expect(await ids(where('price', 'eq', 0))).toEqual([4]);
      expect(valuesOf(await run({ aggregates: aggregatesOf('price', 'sum', 'min') }))).toEqual([5.61, 0]);
    });

    it('compares dates that are kept as seconds or shown in a class of the app', async () => {
      for (const field of ['bought', 'due']) {
        expect(await ids(where(field, 'gte', may(3)))).toEqual([3, 4]);
        expect(valuesOf(await run({ aggregates: aggregatesOf(field, 'max') }))).toEqual([may(4)]);
        expect(keysOf(await run({ group: [by(field)], take: 1 }))).toEqual([may(1)]);
      }
    });

    it('orders a number that is kept as text by its value', async () => {
      expect(await ids({ sort: [by('pages')], ...where('pages', 'gt', 50) })).toEqual([2, 3, 4]);
    });

    it('takes a null date for the 1970 that it shows', async () => {
      expect(await ids(where('returned', 'lte', may(1)))).toEqual([1, 3, 4]);
      expect(await ids(where('returned', 'eq', may(2)))).toEqual([2]);
    });

    it('finds whole values of encoded text', async () => {
      expect(await ids({ fields: { tag: String }, ...where('tag', 'eq', 'A20B') })).toEqual([2]);
      expect(await ids(where('coded', 'eq', 'Title 3', false))).toEqual([3]);
      expect(await ids(where('year', 'gt', 2003))).toEqual([4]);
    });

    it.each([
      [where('coded', 'contains', '3'), 'cannot look for a part of "coded"'],
      [where('coded', 'eq', 'title 3'), 'Send a case-sensitive filter'],
      [{ group: [by('coded')] }, 'does not keep the order'],
      [where('salted', 'eq', 'note 1', false), 'differently each time'],
      [where('cover', 'eq', '/covers/1.png', false), 'does not undo'],
      [{ aggregates: aggregatesOf('year', 'sum') }, 'does not keep sums'],
    ])('refuses what SQL would answer wrongly: %j', async (init, reason) => {
      expect(await refusalOf(() => run(init))).toContain(reason);
    });
  });

  it('allows the embedded columns of an entity that is the list', async () => {
    expect(await ids({ fields: Book, sort: [by('shelf.level')] })).toEqual([4, 3, 2, 1]);
  });

  it("gives a related entity's listener every column, and the client only the listed ones", async () => {
    const { Data } = await run({ fields: { 'author.name': String }, take: 1 });
    expect({ ...Data[0].author }).toEqual({ id: 1, name: 'Noor' });
  });

  it('loads relations by the query strategy', async () => {
    const source = builder().setFindOptions({ relations: { loans: true }, relationLoadStrategy: 'query' });
    expect((await run({}, source)).Data.map((book) => book.loans.length)).toEqual([2, 0, 1, 0]);
  });

  it('sorts by an expression under a to-many join only if each entity has one value of it', async () => {
    const source = builder().leftJoin('b.loans', 'l').leftJoin('b.author', 'a');
    const options = { columns: { weeks: 'l.weeks', rank: 'a.id - b.id' } };
    const read = (init: DataSourceRequestInit) =>
      run({ fields: { weeks: Int, rank: Int }, ...init }, source, options);
    expect(await refusalOf(() => read({ sort: [by('weeks')] }))).toContain(
      '"weeks", of which a row has many',
    );
    expect(idsOf(await read({ sort: [by('rank')], ...where('weeks', 'gt', 0) }))).toEqual([3, 1]);
  });

  it('gives the aliases of a builder that selects nothing else', async () => {
    expect((await run({ take: 1 }, builder().select('b.city', 'town'))).Data).toEqual([{ town: 'Gent' }]);
  });

  it('pages a builder that is distinct or grouped by its key, and refuses any other with the fix', async () => {
    const counted = builder()
      .leftJoin('b.loans', 'l')
      .select('b.id')
      .addSelect('COUNT(l.id)', 'n')
      .groupBy('b.id');
    const fields = { n: Int };
    expect(idsOf(await run({}, builder().distinct(true)))).toEqual([1, 2, 3, 4]);
    expect(idsOf(await run({ fields }, counted))).toEqual([1, 2, 3, 4]);
    expect(await refusalOf(() => run({ fields, ...where('n', 'gt', 1) }, counted))).toContain(
      'as a subquery',
    );
    await expect(run({}, builder().select('b.city').distinct(true))).rejects.toThrow(
      /is distinct.*@ViewEntity/,
    );
    await expect(run({}, builder().select('b.city').groupBy('b.city'))).rejects.toThrow(
      /not grouped.*@ViewEntity/,
    );
    await expect(run({}, builder().distinctOn(['b.city']))).rejects.toThrow(/distinctOn.*subquery/);
  });

  it("puts on a tree's rows the parent key that no property holds", async () => {
    const rowsOf = async (parentKey?: string) =>
      (await toTreeDataSourceResult<any>(books(), request(), { parentKey })).Data;
    expect((await rowsOf()).map((row) => row.parentId)).toEqual([null, 1, 2, 3]);
    expect((await rowsOf('parent.id')).map((row) => row.parent?.id)).toEqual([undefined, 1, 2, 3]);
  });
}
