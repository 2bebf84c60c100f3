import { secondDigits } from "../values/native.ts";
import { END_OF_TIME, microsecondsOf, withMicroseconds, withoutZone } from "../values/times.ts";
import { plain } from "./plain.ts";
import { type Comparer, either, MOST_RANGES, type Operator, type Site } from "./site.ts";

/** Whether the Date is the very time of a row, and the column is fine enough to tell. */
export function isExactIn({ engine, field }: Site, date: unknown): boolean {
  return secondDigits(engine, field) > 3 && microsecondsOf(date as Date) !== undefined;
}

/** Whether the value means one stored value, and not all those in its millisecond. */
function isPoint(site: Site, date: Date): boolean {
  const isCoarse = site.field.native?.[site.engine] !== undefined &&
    secondDigits(site.engine, site.field) <= 3;
  return isCoarse || isExactIn(site, date) || Math.abs(date.getTime()) === END_OF_TIME;
}

function edge({ engine, bind }: Site, date: Date, microseconds: number): string {
  const iso = withMicroseconds(date.toISOString(), microseconds);
  return bind(engine === "mysql" ? withoutZone(iso) : iso);
}

function one(site: Site, operator: Operator, value: unknown): string {
  const date = value as Date;
  if (isPoint(site, date)) return plain.one(site, operator, date);
  if (operator === "=") {
    return `${site.left} between ${edge(site, date, 0)} and ${edge(site, date, 999)}`;
  }
  return `${site.left} ${operator} ${
    edge(site, date, operator === ">" || operator === "<=" ? 999 : 0)
  }`;
}

export function extremes<Value extends Date | string>(values: readonly Value[]): [Value, Value] {
  return [values.reduce((a, b) => b < a ? b : a), values.reduce((a, b) => b > a ? b : a)];
}

function inMilliseconds(site: Site, dates: Date[]): string {
  if (dates.length <= MOST_RANGES) return either(dates.map((date) => one(site, "=", date)));
  const { engine, left } = site;
  const [least, greatest] = extremes(dates);
  const read = engine === "postgres"
    ? `date_trunc('milliseconds', ${left})`
    : `${left} - interval (microsecond(${left}) % 1000) microsecond`;
  return `(${one(site, ">=", least)} and ${one(site, "<=", greatest)} and ` +
    `${read} in (${dates.map((date) => edge(site, date, 0)).join(", ")}))`;
}

/** PostgreSQL and MySQL keep microseconds, so a Date stands for the whole of its millisecond. */
export const serverTimes: Comparer = {
  one,
  many(site, values) {
    const points = (values as Date[]).filter((date) => isPoint(site, date));
    const spans = (values as Date[]).filter((date) => !isPoint(site, date));
    return either([
      ...points.length ? [plain.many(site, points)] : [],
      ...spans.length ? [inMilliseconds(site, spans)] : [],
    ]);
  },
};

/** For a value such as "0000-00-00", which old MySQL tables hold and a strict session refuses. */
export function zeroDateDigits({ engine, field }: Site, value: unknown): number | undefined {
  if (engine !== "mysql") return undefined;
  if (field.kind === "datetime" && value instanceof Date) {
    return Number.isNaN(value.getTime()) ? microsecondsOf(value) : undefined;
  }
  const isZero = field.kind === "date" && typeof value === "string" &&
    /^\d{4}-(00-\d\d|\d\d-00)$/.test(value);
  return isZero ? Number(value.replaceAll("-", "")) : undefined;
}
