const PARAMETER = /([:*])(\w+)/g;

/** A path without the names of its parameters. Paths of one shape match the same URLs. */
export function shapeOf(path: string, isCaseSensitive: boolean): string {
  const shape = path.replace(PARAMETER, '$1');
  return isCaseSensitive ? shape : shape.toLowerCase();
}

type RouteValues = Readonly<Record<string, string | string[] | undefined>>;

/** Gives one path's parameters the names that another of its shape has. Undefined if they have them already. */
export function parameterRenamer(
  from: string,
  to: string,
): ((values: RouteValues) => RouteValues) | undefined {
  if (from === to) return undefined;
  const [oldNames = [], newNames = []] = [from, to].map((path) =>
    Array.from(path.matchAll(PARAMETER), ([, , name]) => name),
  );
  return (values) =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [newNames[oldNames.indexOf(name)] ?? name, value]),
    );
}
