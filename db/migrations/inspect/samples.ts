import { isWideDecimal } from "../../schema/decimal.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import type { ColumnType, Engine, TimeStorage } from "../../schema/table.ts";
import type { Select } from "./live.ts";

/** How a time is kept in SQLite. Any text that has no form of its own counts as "mixed". */
export type TimeForm = TimeStorage | "crax";

const digits = (pattern: string) => `'${pattern.replaceAll("9", "[0-9]")}'`;
const UUID = [8, 4, 4, 4, 12].map((length) => "[0-9a-f]".repeat(length)).join("-");
const UNITS: TimeForm[] = ["milliseconds", "seconds", "julian"];
const IS_NUMBER = "typeof(v) in ('integer', 'real')";

// Seconds would pass 1e11 in the year 5138, and milliseconds passed it in 1973.
const TIME_FORM = `case
  when ${IS_NUMBER} then case when abs(v) >= 253402300800000 then 'none'
    when abs(v) >= 1e11 then 'milliseconds'
    when v between 1721425 and 5373484 then 'julian' else 'seconds' end
  when typeof(v) <> 'text' or v not glob ${
  digits("9999-99-99*")
} or julianday(v) is null then 'none'
  when v glob ${digits("9999-99-99T99:99:99.999Z")} then 'crax'
  when v glob ${digits("9999-99-99 99:99:99*")} and substr(v, 20) not glob '*[^0-9.]*' then 'text'
  when v glob ${digits("9999-99-99T99:99:99.999+00:00")} then 'iso-offset'
  else 'mixed' end`;

function sqliteHolds(type: ColumnType): string | undefined {
  const { kind, length, precision, scale } = type;
  if (isWideDecimal(type)) return undefined;
  if (type.storedAs === "letters") return "v in ('t', 'f')";
  if (type.storedAs === "hex") {
    return "length(v) = 32 and typeof(v) = 'text' and v not glob '*[^0-9a-f]*'";
  }
  if (type.storedAs === "bytes") return "length(v) = 16 and typeof(v) = 'blob'";
  if (kind === "decimal" && precision) {
    return `${IS_NUMBER} and round(v, ${scale}) = v and abs(v + 0.0) < 1e${precision - scale!}`;
  }
  const largest = type.native ? Number.MAX_SAFE_INTEGER - 1 : 2 ** 31 - 1;
  const conditions: Partial<Record<ColumnType["kind"], string>> = {
    boolean: "typeof(v) = 'integer' and v in (0, 1)",
    integer: `typeof(v) = 'integer' and v between ${-largest - 1} and ${largest}`,
    bigint: "typeof(v) = 'integer'",
    float: `${IS_NUMBER} and v = v + 0.0`,
    decimal: IS_NUMBER,
    string: `typeof(v) = 'text' and length(v) <= ${length}`,
    text: "typeof(v) = 'text'",
    date: `v glob ${digits("9999-99-99")}`,
    time: `v glob ${digits("99:99:99*")} and substr(v, 9) not glob '*[^0-9.]*'`,
    datetime: `${TIME_FORM} <> 'none'`,
    uuid: `typeof(v) = 'text' and v glob '${UUID}'`,
    json: "typeof(v) <> 'blob' and json_valid(v)",
    bytes: "typeof(v) = 'blob'",
  };
  return conditions[kind];
}

/** SQL for "a field of this type holds the value `v`", where the column's type does not ensure it. */
const conditions: Record<Engine, (type: ColumnType) => string | undefined> = {
  sqlite: sqliteHolds,
  postgres: ({ of }) =>
    of && "coalesce(array_ndims(v), 1) = 1" +
      (of.nullable ? "" : " and not exists (select from unnest(v) item where item is null)"),
  mysql: ({ kind }) =>
    ({
      boolean: "v in (0, 1)",
      time: "v >= time '00:00:00' and v < time '24:00:00'",
      uuid: `v regexp '^${UUID}$'`,
    } as Record<string, string>)[kind],
};

/** Asks about the values in the first rows of a column. */
export class Sample {
  #select: Select;
  #engine: Engine;
  #values: string;

  constructor(
    select: Select,
    { engine, table, column, rows }: {
      engine: Engine;
      table: string;
      column: string;
      rows: number;
    },
  ) {
    this.#select = select;
    this.#engine = engine;
    this.#values = `(select ${quoteName(engine, column)} as v from ${quoteTable(engine, table)}
      limit ${rows}) as sample where v is not null`;
  }

  /** A table that cannot be read, for want of a right, is taken at its declared types. */
  #ask<Row>(sql: string): Promise<Row[]> {
    return this.#select<Row>(sql).catch(() => []);
  }

  async fits(type: ColumnType): Promise<boolean> {
    const condition = conditions[this.#engine](type);
    if (!condition) return true;
    return (await this.#ask(`select 1 from ${this.#values} and not (${condition}) limit 1`))
      .length === 0;
  }

  /** SQLite's storage classes among the values. */
  async classes(): Promise<string[]> {
    const sql = `select distinct typeof(v) as class from ${this.#values}`;
    return (await this.#ask<{ class: string }>(sql)).map((row) => row.class);
  }

  /** The forms of the times in a column of SQLite's, the commonest first. */
  async timeForms(): Promise<TimeForm[]> {
    const rows = await this.#ask<{ form: TimeForm | "none" }>(
      `select ${TIME_FORM} as form from ${this.#values} group by 1 order by count(*) desc, 1`,
    );
    const forms = rows.map(({ form }) => form).filter((form) => form !== "none");
    // Milliseconds near 1970 look like the smaller units.
    const unit = UNITS.find((form) => forms.includes(form));
    return [...new Set(forms.map((form) => UNITS.includes(form) ? unit! : form))];
  }
}
