import { encodeCompared } from "../values/encode.ts";
import { append } from "./append.ts";
import type { Comparer, Site } from "./site.ts";

/** PostgreSQL gives a parameter the column's type, and fails if the value does not fit that. */
function widening({ field: { kind, native } }: Site, value: unknown): string {
  if (kind === "integer") return value === (value as number) << 16 >> 16 ? "" : "::bigint";
  if (kind === "bigint") return native ? "::bigint" : "";
  // It cannot tell which composite type is meant. A cast to a type with a size would cut the value.
  if (kind === "other") {
    return native?.postgres?.includes("(") === false ? `::${native.postgres}` : "";
  }
  if (kind !== "float" || !Number.isFinite(value) || value === 0) return "";
  const single = Math.fround(value as number);
  return single === 0 || !Number.isFinite(single) ? "::double precision" : "";
}

export function operand(site: Site, value: unknown): string {
  const bound = site.bind(encodeCompared(site.engine, site.field, value));
  const cast = site.engine === "postgres" && widening(site, value);
  return cast ? append(bound, cast) : bound;
}

/** The engine's own comparison, for a column that holds exactly what is read from it. */
export const plain: Comparer = {
  one: (site, operator, value) =>
    append(append(append(append(site.left, " "), operator), " "), operand(site, value)),
  many: (site, values) =>
    `${site.left} in (${values.map((value) => operand(site, value)).join(", ")})`,
};

/** Compares an expression in place of the column. */
export function through(change: (site: Site) => Partial<Site>): Comparer {
  return {
    one: (site, operator, value) => plain.one({ ...site, ...change(site) }, operator, value),
    many: (site, values) => plain.many({ ...site, ...change(site) }, values),
  };
}
