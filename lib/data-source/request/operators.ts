import { FILTER_OPERATORS, type FilterOperator } from './descriptors.js';

const ALIASES: Partial<Record<FilterOperator, string>> = {
  eq: '== = equals equal equalto isequalto',
  neq: '!= <> ne notequals notequal notequalto isnotequalto',
  lt: '< less lessthan islessthan',
  lte: '<= le lessthanequal islessthanorequalto',
  gt: '> greater greaterthan isgreaterthan',
  gte: '>= ge greaterthanequal isgreaterthanorequalto',
  in: 'iscontainedin',
  contains: 'substringof',
  doesnotcontain: 'notsubstringof',
};

const BY_NAME = new Map(
  FILTER_OPERATORS.flatMap((operator) =>
    [operator, ...(ALIASES[operator]?.split(' ') ?? [])].map((name) => [name, operator] as const),
  ),
);

export function operatorNamed(name: string): FilterOperator | undefined {
  return BY_NAME.get(name.toLowerCase());
}

/** Clients send an operand with `isnull` and its kin too, but it is a dummy. */
export function takesValue(operator: FilterOperator): boolean {
  return !operator.startsWith('is');
}
