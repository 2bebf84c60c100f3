import { fieldOf, type Query, type Resource, type Row } from "./resource.ts";
import { parseValue, valueText } from "./values.ts";

// Proxies and routers decode or resolve "%2F" and "..", so keys use an escape of their own.
function encode(text: string): string {
  const escaped = encodeURIComponent(text.toWellFormed())
    .replace(/[.!~*'()]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  return escaped.replaceAll("%", "~") || "~";
}

function decode(text: string): string | undefined {
  try {
    return text === "~" ? "" : decodeURIComponent(text.replaceAll("~", "%"));
  } catch {
    return undefined;
  }
}

/** A row's key as one path segment. */
export function keyText({ key }: Resource, row: Row): string {
  return key.map((name) => encode(valueText(row[name]))).join(",");
}

/** The reverse of `keyText`: undefined if no row can have this key. */
export function parseKey(resource: Resource, text: string): Row | undefined {
  const parts = text.split(",").map(decode);
  if (parts.length !== resource.key.length || parts.includes(undefined)) return undefined;
  const values = resource.key.map((name, index) =>
    [name, parseValue(fieldOf(resource, name)!, parts[index]!)] as const
  );
  return values.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(values);
}

export function parseKeys(resource: Resource, texts: readonly string[]): Row[] {
  return texts.map((text) => parseKey(resource, text)).filter((key) => key !== undefined);
}

export function keyFilter({ key, name }: Resource, row: Row): Row {
  // An empty filter would match every row.
  if (!key.length) throw new TypeError(`Cannot address a row of "${name}": it has no key`);
  return Object.fromEntries(key.map((each) => [each, row[each]]));
}

/** Keeps the rows whose `fields` equal the `from` fields of any of `rows`. */
export function matching(
  query: Query,
  rows: readonly Row[],
  { fields, from = fields }: { fields: readonly string[]; from?: readonly string[] },
): Query {
  const tuples = rows.map((row) => from.map((name) => row[name]))
    .filter((values) => !values.includes(null));
  if (fields.length === 1) return query.where(fields[0]!, "in", tuples.flat());
  return query.whereAny(
    tuples.map((values) => Object.fromEntries(fields.map((name, at) => [name, values[at]]))),
  );
}

/** Pieces that fit the parameters of one statement. */
export function* batches<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += 1000) yield items.slice(start, start + 1000);
}
