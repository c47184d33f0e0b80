import { Int } from 'nestjs-mvc-kit';

/** The fields of the conformance rows, and of the generated orders that share their shape. */
export const ORDER_FIELDS = {
  id: Int,
  customer: String,
  country: String,
  freight: Number,
  quantity: Int,
  shipped: Boolean,
  orderDate: Date,
  'employee.name': String,
};

export interface OrderRow {
  id: number;
  customer: string | null;
  country: string;
  freight: number | null;
  quantity: number;
  shipped: boolean;
  orderDate: Date | null;
  employee: { name: string } | null;
}

/** Makes results comparable: dates become text, and numbers lose what lies past ten digits. */
export function rounded(value: unknown): any {
  return JSON.parse(JSON.stringify(value), (_key, item) => {
    if (item?.$date) return item.$date;
    return typeof item === 'number' ? Number(item.toPrecision(10)) + 0 : item;
  });
}

/** An `mvc` result in the shape of a conformance case's `expected`. */
export function summarize({ Data, Total, AggregateResults }: any): any {
  const isGrouped = (items: any[]) => items.some((item) => 'HasSubgroups' in item);
  const idsOf = (items: any[]): unknown[] =>
    isGrouped(items) ? items.flatMap((group) => idsOf(group.Items ?? [])) : items.map((row) => row.id);
  const groupsOf = (groups: any[]): unknown[] =>
    groups.map(({ Member, Key, ItemCount, Aggregates, HasSubgroups, SubgroupCount, Items }) => ({
      field: Member,
      key: Key,
      count: ItemCount,
      aggregates: JSON.parse(
        JSON.stringify(Aggregates).replace(/"(Sum|Count|Average|Min|Max)":/g, (name) => name.toLowerCase()),
      ),
      ...(!Items
        ? { subgroups: SubgroupCount }
        : HasSubgroups
          ? { groups: groupsOf(Items) }
          : { ids: idsOf(Items) }),
    }));
  const aggregates: any = {};
  for (const { Member, AggregateMethodName, Value } of AggregateResults ?? [])
    (aggregates[Member] ??= {})[AggregateMethodName.toLowerCase()] = Value;
  return rounded({
    total: Total,
    ids: idsOf(Data),
    aggregates: AggregateResults ? aggregates : undefined,
    groups: isGrouped(Data) ? groupsOf(Data) : undefined,
  });
}
