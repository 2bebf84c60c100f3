import type { TableField } from "../tables/table-info.ts";
import { isForeign, secondDigits } from "../values/native.ts";
import {
  DAY,
  FIRST_TIME,
  LAST_TIME,
  microsecondsOf,
  timeAsNumber,
  timeUnit,
  withMicroseconds,
} from "../values/times.ts";
import { type Comparer, either, MOST_RANGES, type Operator, sampleSql, type Site } from "./site.ts";
import { extremes, isExactIn } from "./times.ts";

// SQLite has no type for times. Programs store them as numbers or as text in several forms, even
// in one column, so a comparison is with the value as it is read. Bounds on the stored value, which
// lose no row, come first so that an index can serve.

const isOwn = (field: TableField) => !isForeign("sqlite", field);
const ownForm = ({ kind }: TableField) => kind === "date" ? "'????-??-??'" : "'*T*.???Z'";

/** The column in the form that Crax stores. */
export function inOwnForm(field: TableField, left: string): string {
  const read = field.kind === "date"
    ? `crax_date(${left})`
    : `crax_datetime(${left}${timeUnit(field) ? `, '${timeUnit(field)}'` : ""})`;
  return `iif(${left} glob ${ownForm(field)}, ${left}, ${read})`;
}

/** What to sort by. An indexed column is taken to be in one form, to keep its index of use. */
export function sqliteTimeOrder(field: TableField, left: string): string {
  if (field.isIndexed && field.storedAs !== "mixed") return left;
  return secondDigits("sqlite", field) > 3 ? `crax_microseconds(${left})` : inOwnForm(field, left);
}

function ownText(value: unknown): string {
  return typeof value === "string" ? value : (value as Date).toISOString();
}

function bound(site: Site, operator: ">=" | "<=", value: unknown): string {
  const { field, left, bind } = site;
  const isLower = operator === ">=";
  if (isOwn(field) && field.isIndexed) {
    const open = isLower ? "-9e999" : "x''";
    const edge = bind(ownText(value));
    return `${left} ${operator} iif(${sampleSql(site)} glob ${ownForm(field)}, ${edge}, ${open})`;
  }
  // Every number is less than every text.
  const time = new Date(value as Date | string).getTime();
  const unit = timeUnit(field);
  if (unit) {
    const edge = bind(timeAsNumber(time + (isLower ? -1 : 1), unit));
    return isLower ? `${left} >= ${edge}` : `(${left} <= ${edge} or ${left} >= '')`;
  }
  // Text starts with its day, in some time zone.
  const day = time + (isLower ? -DAY : 2 * DAY);
  if (field.storedAs === "mixed" || day < FIRST_TIME || day > LAST_TIME) {
    return `${left} is not null`;
  }
  const edge = bind(new Date(day).toISOString().slice(0, 10));
  return isLower ? `(${left} >= ${edge} or ${left} < '')` : `${left} < ${edge}`;
}

function readSql(site: Site, value: unknown): string {
  return isExactIn(site, value)
    ? `crax_microseconds(${site.left})`
    : inOwnForm(site.field, site.left);
}

function operand(site: Site, value: unknown): string {
  const text = ownText(value);
  return site.bind(
    isExactIn(site, value) ? withMicroseconds(text, microsecondsOf(value as Date)!) : text,
  );
}

function one(site: Site, operator: Operator, value: unknown): string {
  const parts = [
    ...operator[0] === "<" ? [] : [bound(site, ">=", value)],
    ...operator[0] === ">" ? [] : [bound(site, "<=", value)],
    `${readSql(site, value)} ${operator} ${operand(site, value)}`,
  ];
  return `(${parts.join(" and ")})`;
}

function inList(site: Site, values: readonly unknown[]): string {
  const [least, greatest] = extremes(values as Date[]);
  return `(${bound(site, ">=", least)} and ${bound(site, "<=", greatest)} and ` +
    `${readSql(site, least)} in (${values.map((value) => operand(site, value)).join(", ")}))`;
}

export const sqliteTimes: Comparer = {
  one,
  many(site, values) {
    if (values.length <= MOST_RANGES) return either(values.map((value) => one(site, "=", value)));
    const exact = values.filter((value) => isExactIn(site, value));
    const others = values.filter((value) => !isExactIn(site, value));
    return either([exact, others].filter(({ length }) => length).map((list) => inList(site, list)));
  },
};
