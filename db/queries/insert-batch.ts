import type { Statement } from "../drivers/driver.ts";
import { defaultLiteral } from "../schema/literals.ts";
import { quoteName, quoteNames } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
import { MAX_PARAMETERS } from "./conditions.ts";
import { type Cell, type RowEncoder, rowEncoder } from "./row-encoder.ts";
import { cachedSql, resultsSql, tableSql } from "./select.ts";
import { isCounted } from "./sequence.ts";

/** Enough to make the cost of a statement small beside that of its rows. */
const ROWS_PER_STATEMENT = 500;
/** Well under the 16 MB that MariaDB accepts by default, at three bytes a character. */
const CHARACTERS_PER_STATEMENT = 2_000_000;

/** A column and SQL for its default, for a row that gives no value at all. */
function anyDefault(
  { autoColumn, fields }: TableInfo,
  engine: Engine,
): [name: string, value: string] {
  const field = autoColumn ?? fields.find(({ defaultSql }) => defaultSql) ?? fields[0]!;
  const name = quoteName(engine, field.columnName);
  if (engine === "postgres") return [name, "default"];
  if (autoColumn) return [name, "null"];
  if (engine === "mysql") return [name, "default"];
  return field.defaultSql ? [name, defaultLiteral(engine, field)!] : ["rowid", "null"];
}

/** Rows on their way into the database, in one INSERT where the engine allows it. */
export class InsertBatch {
  /** Whether the rows bring their own value for a key that the database would number. */
  readonly hasOwnKeys: boolean;
  #table: TableInfo;
  #engine: Engine;
  #fields: TableField[];
  #encode: RowEncoder["encode"];
  #cells: Cell[] = [];
  #rows = 0;
  #characters = 0;

  constructor(table: TableInfo, engine: Engine, first: Row) {
    this.#table = table;
    this.#engine = engine;
    this.hasOwnKeys = this.#bringsKey(first);
    const { fields, encode } = rowEncoder(table, engine, this.hasOwnKeys);
    this.#fields = fields;
    this.#encode = encode;
  }

  #bringsKey(row: Row): boolean {
    return this.#table.autoColumn !== undefined && row[this.#table.autoColumn.name] !== undefined;
  }

  accepts(row: Row): boolean {
    return this.#rows < ROWS_PER_STATEMENT &&
      this.#characters < CHARACTERS_PER_STATEMENT &&
      this.#cells.length + this.#fields.length <= MAX_PARAMETERS &&
      this.#bringsKey(row) === this.hasOwnKeys;
  }

  add(row: Row): this {
    this.#characters += this.#encode(row, this.#cells);
    this.#rows++;
    return this;
  }

  /** Which cells of a row are left to the database, as a "-" for each and a "+" for the others. */
  #shapeOf(row: number): string {
    const width = this.#fields.length;
    let shape = "";
    for (let at = row * width; at < (row + 1) * width; at++) {
      shape += this.#cells[at] === undefined ? "-" : "+";
    }
    return shape;
  }

  #write(shapes: string[]): string {
    const engine = this.#engine;
    const start = `insert into ${tableSql(this.#table, engine)}`;
    const given = [...this.#fields.keys()].filter((at) =>
      shapes.some((shape) => shape[at] !== "-")
    );
    if (!given.length) {
      const [name, value] = anyDefault(this.#table, engine);
      return `${start} (${name}) values ${shapes.map(() => `(${value})`).join(", ")}`;
    }
    let position = 0;
    const cell = (shape: string, at: number) => {
      if (shape[at] !== "-") return engine === "postgres" ? `$${++position}` : "?";
      // MySQL's "default" for a column that it numbers is 0, which this session would store.
      return engine === "mysql" && isCounted(engine, this.#fields[at]!) ? "null" : "default";
    };
    const tuples = shapes.map((shape) => `(${given.map((at) => cell(shape, at)).join(", ")})`);
    const names = quoteNames(engine, given.map((at) => this.#fields[at]!.columnName));
    return `${start} (${names}) values ${tuples.join(", ")}`;
  }

  #statement(
    cells: Cell[],
    { rows, shape, suffix }: { rows: number; shape: string; suffix: string },
  ): Statement {
    const write = () => this.#write(Array(rows).fill(shape)) + suffix;
    const reusable = rows === 1 || rows === ROWS_PER_STATEMENT;
    const purpose = `insert ${rows} ${this.hasOwnKeys} ${shape}${suffix}`;
    return {
      sql: reusable ? cachedSql(this.#table, this.#engine, purpose, write) : write(),
      parameters: (shape ? cells.filter((cell) => cell !== undefined) : cells) as Parameter[],
      hints: this.#table.hints,
      reusable,
    };
  }

  /** The statement of a batch of one row. */
  statement(suffix = ""): Statement {
    const shape = this.#cells.includes(undefined) ? this.#shapeOf(0) : "";
    return this.#statement(this.#cells, { rows: 1, shape, suffix });
  }

  statements(suffix: string): Statement[] {
    const [cells, rows, width] = [this.#cells, this.#rows, this.#fields.length];
    if (width && !cells.includes(undefined)) {
      return [this.#statement(cells, { rows, shape: "", suffix })];
    }
    const shapes = Array.from({ length: rows }, (_, row) => this.#shapeOf(row));
    if (this.#engine !== "sqlite" && shapes.some((shape) => shape !== shapes[0])) {
      const parameters = cells.filter((cell) => cell !== undefined);
      return [{ sql: this.#write(shapes) + suffix, parameters }];
    }
    // SQLite has no "default" among values, so each run of rows with one shape is a statement.
    const statements = [];
    for (let from = 0, to = 1; from < rows; from = to++) {
      const shape = shapes[from]!;

      while (shapes[to] === shape) to++;
      statements.push(
        this.#statement(cells.slice(from * width, to * width), { rows: to - from, shape, suffix }),
      );
    }
    return statements;
  }
}

export function returningSql(table: TableInfo, engine: Engine): string {
  return cachedSql(table, engine, "returning", () => ` returning ${resultsSql(table, engine)}`);
}

/** Makes a conflict with a key or unique constraint insert nothing, and hides no other error. */
export function skipDuplicatesSql(table: TableInfo, engine: Engine): string {
  if (engine !== "mysql") return " on conflict do nothing";
  const name = quoteName(engine, table.fields.find(({ generated }) => !generated)!.columnName);
  return ` on duplicate key update ${name} = ${name}`;
}
