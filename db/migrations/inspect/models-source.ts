import { constraintName } from "../../schema/names.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import { printBlock, printInline, printKey, printString } from "../files/print.ts";
import { describeType } from "../plan/describe.ts";
import {
  columnsOf,
  type ForeignKey,
  foreignKeysOf,
  parentsFirst,
  primaryColumns,
  type Table,
} from "../plan/table.ts";
import { enumCheckOf, readColumn } from "./columns.ts";
import type { LiveTable } from "./live.ts";

interface Described extends Table {
  model: string;
  remarks: string[];
}

function describeTable(engine: Engine, table: LiveTable): Omit<Described, "model"> {
  const remarks = [...table.obstacles, ...table.notes].map((what) => `Not described: ${what}.`);
  const columns = table.columns.flatMap((live) => {
    const { column, isExact, expression } = readColumn(engine, { table, live });
    if (!column) remarks.push(`Left out: "${live.name}", since no field holds ${live.type}.`);
    else if (!isExact) remarks.push(`"${live.name}" is ${live.type} in the database.`);
    if (expression) remarks.push(`"${live.name}" has the default ${expression} in the database.`);
    return column ?? [];
  });
  const implied = columns.filter((c) => c.kind === "enum").map((c) => enumCheckOf(table, c.name));
  const constraints = table.constraints.filter((constraint) =>
    !implied.some((check) => check === constraint) &&
    columnsOf(constraint).every((name) => columns.some((column) => column.name === name))
  );
  return { name: table.name, app: "", columns, constraints, remarks };
}

function defaultCall({ kind, default: fallback }: ColumnSchema): string {
  if (!fallback) return "";
  if ("now" in fallback) return ".defaultNow()";
  const { value } = fallback;
  const forms: Record<string, () => string> = {
    bigint: () => `${value}n`,
    datetime: () => `new Date(${printInline(value)})`,
    json: () => printInline(JSON.parse(String(value))),
    bytes: () =>
      `new Uint8Array([${String(value).match(/../g)?.map((b) => `0x${b}`).join(", ") ?? ""}])`,
  };
  return `.default(${forms[kind]?.() ?? printInline(value)})`;
}

function typeCall(column: ColumnSchema): string {
  if (column.kind === "enum") return `enum(${printInline(column.values)})`;
  const type = describeType(column);
  return type.endsWith(")") ? type : `${type}()`;
}

function modelSource(
  table: Described,
  { all, database, engine }: { all: Described[]; database: string; engine: Engine },
): string {
  const { name: tableName, constraints, remarks } = table;
  const key = primaryColumns(table);
  const ownName = (name: string, generated: string) =>
    name && name !== generated ? name : undefined;
  const groups = (type: string, suffix: "key" | "idx") =>
    constraints.filter((group) => group.type === type).map((group) => {
      const columns = columnsOf(group);
      const name = ownName(group.name, constraintName(tableName, columns, suffix));
      return name ? { name, columns } : columns;
    });
  const unique = groups("unique", "key");
  const links = foreignKeysOf(table).flatMap((link) => {
    const target = all.find(({ name }) => name === link.references.table);
    const isKey = target?.constraints.some((other) =>
      (other.type === "primaryKey" || other.type === "unique") &&
      same(other.columns, link.references.columns)
    );
    if (!isKey) remarks.push(`Left out: the foreign key to "${link.references.table}".`);
    return target && isKey ? [{ ...link, target }] : [];
  });
  const indexes = groups("index", "idx").filter((index) =>
    !links.some((l) => same(l.columns, index))
  );
  const linkOptions = ({ name, columns, onDelete, onUpdate }: ForeignKey) => {
    const [whenDeleted, whenUpdated] = [onDelete, onUpdate].map((action) =>
      action === "no action" || (engine === "mysql" && action === "restrict") ? undefined : action
    );
    const generated = constraintName(tableName, columns, "fkey");
    return { onDelete: whenDeleted, onUpdate: whenUpdated, name: ownName(name, generated) };
  };
  const take = <T>(list: T[], test: (item: T) => boolean): T | undefined => {
    const at = list.findIndex(test);
    return at < 0 ? undefined : list.splice(at, 1)[0];
  };

  const fields = table.columns.flatMap((column) => {
    const { name, kind, nullable, autoIncrement } = column;
    const isKey = same(key, [name]);
    if (isKey && name === "id" && kind === "integer" && autoIncrement) return [];
    // A field takes its type from a model above it. Other foreign keys go among the options.
    const link = take(
      links,
      ({ columns, references, target }) =>
        same(columns, [name]) && all.indexOf(target) < all.indexOf(table) &&
        target.columns.some((c) =>
          c.name === references.columns[0] && typeCall(c) === typeCall(column)
        ),
    );
    let call = typeCall(column);
    if (link) {
      const { columns } = link.references;
      const to = same(columns, primaryColumns(link.target)) ? undefined : columns[0];
      const options = printInline({ to, ...linkOptions(link) });
      call = `foreignKey(${link.target.model}${options === "{}" ? "" : `, ${options}`})`;
    }
    const marks = [
      isKey && (autoIncrement ? "autoIncrement" : "primaryKey"),
      nullable && "nullable",
      take(unique, (group) => same(group, [name])) && "unique",
      take(indexes, (group) => same(group, [name])) && "index",
    ].filter(Boolean).map((mark) => `.${mark}()`).join("");
    return `  ${printKey(name)}: field.${call}${marks}${defaultCall(column)},\n`;
  });

  const checks = constraints.filter((check) => check.type === "check").map(({ name, sql }, at) => ({
    name: name || constraintName(tableName, [String(at + 1)], "check"),
    sql: engine === "mysql" ? sql.replace(/'(?:[^'\\]|\\.)*'|`/g, (s) => s === "`" ? '"' : s) : sql,
  }));
  const listed = <T>(items: readonly T[]) => (items.length > 0 ? items : undefined);
  const options = printBlock({
    tableName,
    database: database === "default" ? undefined : database,
    primaryKey: key.length > 1 ? key : undefined,
    unique: listed(unique),
    indexes: listed(indexes),
    checks: listed(checks),
  });
  const others = links.map((link) => {
    const rest = printInline({ to: link.references.columns, ...linkOptions(link) }).slice(2);
    return `    { columns: ${
      printInline(link.columns)
    }, references: () => ${link.target.model}, ${rest},\n`;
  });
  const foreignKeys = others.length > 0 ? `  foreignKeys: [\n${others.join("")}  ],\n` : "";
  return `${remarks.map(comment).join("")}export const ${table.model} = ` +
    `model(${printString(table.model)}, {\n${fields.join("")}}, ${
      options.slice(0, -1)
    }${foreignKeys}});\n`;
}

function comment(text: string): string {
  return `// ${text.replace(/\s+/g, " ")}\n`;
}

/** The source of a models file for live tables. What it cannot describe, it says in comments. */
export function modelsSource(
  tables: readonly LiveTable[],
  { engine, database, from }: { engine: Engine; database: string; from: string },
): string {
  const taken = new Set(["Date", "Uint8Array"]);
  const described = tables.map((table) => {
    const words = table.name.split(/[^\p{L}\p{Nd}]+/u);
    let model = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
    if (!/^\p{L}/u.test(model)) model = `Table${model}`;
    while (taken.has(model)) model += "Table";
    taken.add(model);
    return { ...describeTable(engine, table), model };
  });
  const hasKey = (table: Table) => primaryColumns(table).length > 0;
  const all = parentsFirst(described.filter(hasKey));
  return [
    `import { field, model } from ${printString(from)};\n`,
    ...described.filter((table) => !hasKey(table))
      .map(({ name }) => comment(`Left out: table "${name}", which has no usable primary key.`)),
    ...all.map((table) => modelSource(table, { all, database, engine })),
  ].join("\n");
}
