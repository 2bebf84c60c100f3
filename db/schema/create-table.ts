import { columnDefinition } from "./column-definition.ts";
import { isNativeEnum } from "./column-types.ts";
import { stringLiteral } from "./literals.ts";
import {
  constraintName,
  quoteName,
  quoteNames,
  quoteTable,
  splitTable,
  withIdentifiers,
} from "./names.ts";
import { prerequisitesSql } from "./prerequisites.ts";
import type {
  CheckSchema,
  Engine,
  ForeignKeySchema,
  IndexSchema,
  KeySchema,
  TableSchema,
} from "./table.ts";

/** The checks that hold the table's enum columns to their members. */
export function enumChecks(engine: Engine, table: TableSchema): CheckSchema[] {
  const checked = table.columns.filter((c) => c.kind === "enum" && !isNativeEnum(engine, c));
  return checked.map(({ name, values }) => {
    const members = values!.map((value) => stringLiteral(engine, value)).join(", ");
    return {
      name: constraintName(table.name, [name], "enum"),
      sql: `${quoteName(engine, name)} in (${members})`,
    };
  });
}

export function checkDefinition(engine: Engine, { name, sql }: CheckSchema): string {
  return `constraint ${quoteName(engine, name)} check (${withIdentifiers(engine, sql)})`;
}

export function uniqueDefinition(engine: Engine, { name, columns }: KeySchema): string {
  return `constraint ${quoteName(engine, name)} unique (${quoteNames(engine, columns)})`;
}

export function primaryKeyDefinition(engine: Engine, table: TableSchema): string {
  const columns = quoteNames(engine, table.primaryKey.columns);
  if (engine === "mysql") return `primary key (${columns})`;
  // Without AUTOINCREMENT, SQLite hands out the id of a deleted last row again.
  const counts = engine === "sqlite" && table.columns.some((column) => column.autoIncrement);
  const name = quoteName(engine, table.primaryKey.name);
  return `constraint ${name} primary key (${columns}${counts ? " autoincrement" : ""})`;
}

export function foreignKeyDefinition(engine: Engine, key: ForeignKeySchema, owner: string): string {
  const { table, columns } = key.references;
  // MySQL would look for the target in the owner's database.
  if (engine === "mysql" && splitTable(owner).schema && !splitTable(table).schema) {
    throw new TypeError(
      `Cannot create foreign key "${key.name}" on mysql: "${owner}" is in another database, ` +
        `so the model of "${table}" must name its "schema" too`,
    );
  }
  if (engine === "mysql" && [key.onDelete, key.onUpdate].includes("set default")) {
    throw new TypeError(
      `Cannot create foreign key "${key.name}" on mysql: it has no "set default"`,
    );
  }
  // MySQL checks every key at once, which refuses no less.
  const deferral = key.deferrable && engine !== "mysql"
    ? ` deferrable initially ${key.deferrable}`
    : "";
  return `constraint ${quoteName(engine, key.name)} ` +
    `foreign key (${quoteNames(engine, key.columns)}) ` +
    `references ${quoteTable(engine, table)} (${quoteNames(engine, columns)}) ` +
    `on delete ${key.onDelete} on update ${key.onUpdate}${deferral}`;
}

/** The words before an index's name, and those after its table's. */
export function indexParts(engine: Engine, index: IndexSchema): { noun: string; body: string } {
  const { unique, where, expression, using } = index;
  if (engine === "mysql" && where || engine === "sqlite" && using) {
    const option = engine === "mysql" ? "where" : "using";
    throw new TypeError(`Cannot create index "${index.name}" on ${engine}: it has no "${option}"`);
  }
  const keys = expression ? withIdentifiers(engine, expression) : quoteNames(engine, index.columns);
  const isClass = engine === "mysql" && /^(fulltext|spatial)$/i.test(using ?? "");
  const method = using && !isClass ? [`using ${using}`] : [];
  const body = engine === "mysql" ? [`(${keys})`, ...method] : [...method, `(${keys})`];
  return {
    noun: isClass ? `${using} index` : unique ? "unique index" : "index",
    body: [...body, ...where ? [`where ${where}`] : []].join(" "),
  };
}

export function createIndexSql(engine: Engine, table: string, index: IndexSchema): string {
  const { noun, body } = indexParts(engine, index);
  return `create ${noun} ${quoteName(engine, index.name)} on ${quoteTable(engine, table)} ${body}`;
}

/** CREATE TABLE without indexes. Only SQLite, which cannot add them later, gets foreign keys. */
export function createTableSql(engine: Engine, table: TableSchema, name = table.name): string {
  if (engine === "sqlite" && splitTable(name).schema) {
    throw new TypeError(`Cannot create table "${name}" on sqlite: it has no schemas`);
  }
  const lines = [
    ...table.columns.map((column) => columnDefinition(engine, column)),
    ...(table.primaryKey.columns.length > 0 ? [primaryKeyDefinition(engine, table)] : []),
    ...table.uniques.map((unique) => uniqueDefinition(engine, unique)),
    ...[...enumChecks(engine, table), ...table.checks].map((check) =>
      checkDefinition(engine, check)
    ),
    ...(engine === "sqlite" ? table.foreignKeys : []).map((key) =>
      foreignKeyDefinition(engine, key, name)
    ),
  ];
  const options = engine === "mysql"
    ? " engine = InnoDB default character set utf8mb4 collate utf8mb4_bin"
    : "";
  return `create table ${quoteTable(engine, name)} (\n  ${lines.join(",\n  ")}\n)${options}`;
}

/** Every statement that creates the tables. Foreign keys come last, so any order works. */
export function createTablesSql(engine: Engine, tables: readonly TableSchema[]): string[] {
  return [
    ...tables.flatMap((table) => [
      ...prerequisitesSql(engine, table),
      createTableSql(engine, table),
      ...table.indexes.map((index) => createIndexSql(engine, table.name, index)),
    ]),
    ...(engine === "sqlite" ? [] : tables).flatMap(({ name, foreignKeys }) =>
      foreignKeys.map((key) =>
        `alter table ${quoteTable(engine, name)} add ${foreignKeyDefinition(engine, key, name)}`
      )
    ),
  ];
}
