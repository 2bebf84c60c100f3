import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import type { CheckSchema, ForeignKeyAction } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { type Catalogue, groupBy, type LiveColumn, qualified } from "./live.ts";
import { checksIn, stringsIn, withDoubleQuotes } from "./tokens.ts";

const SCHEMA = "coalesce(nullif(:schema, ''), database())";
const WHERE = `where table_schema = ${SCHEMA} and table_name = :table`;

const RELATIONS = `select table_name as name, table_type as type from information_schema.tables
  where table_schema = ${SCHEMA} and table_type in ('BASE TABLE', 'SYSTEM VERSIONED', 'VIEW')`;

const COLUMNS = `select column_name as name, column_type as type, is_nullable as nullable,
    column_default as fallback, extra as extra, collation_name as collation_name,
    generation_expression as formula, version() as version
  from information_schema.columns ${WHERE} order by ordinal_position`;

// MariaDB has no "expression" column, so all are taken.
const INDEXES = `select * from information_schema.statistics ${WHERE}
  order by index_name, seq_in_index`;

const KEYS = `select constraint_name as name, column_name as field,
    nullif(referenced_table_schema, database()) as target_schema,
    referenced_table_name as target, referenced_column_name as target_field
  from information_schema.key_column_usage ${WHERE} and referenced_table_name is not null
  order by constraint_name, ordinal_position`;

const RULES = `select constraint_name as name, delete_rule as on_delete, update_rule as on_update
  from information_schema.referential_constraints
  where constraint_schema = ${SCHEMA} and table_name = :table`;

type Texts<Key extends string> = Record<Key, string>;
type ColumnRow =
  & Texts<"name" | "type" | "nullable" | "extra" | "version">
  & Record<"fallback" | "collation_name" | "formula", string | null>;
type KeyRow = Texts<"name" | "field" | "target_schema" | "target" | "target_field">;
type RuleRow = Texts<"name" | "on_delete" | "on_update">;
type IndexRow =
  & Texts<"INDEX_NAME" | "NON_UNIQUE" | "COLUMN_NAME" | "SUB_PART" | "INDEX_TYPE" | "COLLATION">
  & { EXPRESSION?: string };

/** MySQL's catalogue puts a backslash before each quote and backslash of an expression. */
const unescaped = (sql: string) => sql.replace(/\\(.)/g, "$1");

function toColumn(row: ColumnRow, { isKey, isJson }: Record<string, boolean>): LiveColumn {
  const { name, type, extra, fallback, formula } = row;
  const isMariadb = row.version.includes("MariaDB");
  const expression = (sql: string) => withDoubleQuotes(isMariadb ? sql : unescaped(sql));
  // MariaDB reports every default as SQL, and MySQL only an expression or a binary value.
  const isSql = isMariadb || extra.includes("DEFAULT_GENERATED") || /^bit|binary/.test(type);
  const defaultSql = (text: string) => isSql ? expression(text) : stringLiteral("mysql", text);
  const counts = extra.includes("auto_increment");
  return {
    name,
    // Only a whole key can be autoIncrement(), so any other column counts by its type.
    type: isJson ? "json" : counts && !isKey ? `${type} auto_increment` : type,
    members: type.startsWith("enum(") ? stringsIn(type, "mysql") : undefined,
    collation: isJson ? undefined : row.collation_name ?? undefined,
    nullable: row.nullable === "YES",
    autoIncrement: counts && isKey!,
    default: fallback === null || formula ? undefined : defaultSql(fallback),
    updateNow: /on update/i.test(extra),
    generated: formula ? { sql: expression(formula), stored: /stored/i.test(extra) } : undefined,
  };
}

function toForeignKey(rows: [KeyRow, ...KeyRow[]], rules: RuleRow[]): MigrationConstraint {
  const [{ name, target_schema, target }] = rows;
  const rule = rules.find((rule) => rule.name === name)!;
  return {
    type: "foreignKey",
    name,
    columns: rows.map(({ field }) => field),
    references: {
      table: qualified(target_schema, target),
      columns: rows.map((row) => row.target_field),
    },
    onDelete: rule.on_delete.toLowerCase() as ForeignKeyAction,
    onUpdate: rule.on_update.toLowerCase() as ForeignKeyAction,
  };
}

function toIndex(rows: [IndexRow, ...IndexRow[]]): MigrationConstraint {
  const [{ INDEX_NAME: name, INDEX_TYPE: method, NON_UNIQUE }] = rows;
  const columns = rows.map((row) => row.COLUMN_NAME);
  if (name === "PRIMARY") return { type: "primaryKey", name: "", columns };
  const unique = Number(NON_UNIQUE) === 0;
  const using = /FULLTEXT|SPATIAL/.test(method) ? method.toLowerCase() : undefined;
  const quoted = (column: string) => withDoubleQuotes(quoteName("mysql", column));
  const terms = rows.map(({ COLUMN_NAME, EXPRESSION, SUB_PART, COLLATION }) =>
    (EXPRESSION ? `(${withDoubleQuotes(unescaped(EXPRESSION))})` : quoted(COLUMN_NAME)) +
    (SUB_PART && !using ? `(${SUB_PART})` : "") + (COLLATION === "D" ? " desc" : "")
  );
  if (terms.some((term, at) => !columns[at] || term !== quoted(columns[at]))) {
    const expression = terms.join(", ");
    return { type: "index", name, columns: [], expression, ...unique && { unique } };
  }
  return { type: unique ? "unique" : "index", name, columns, ...using && { using } };
}

export const mysql: Catalogue = {
  async list(select, schema = "") {
    return (await select<Texts<"name" | "type">>(RELATIONS, { schema })).map(({ name, type }) => ({
      schema: schema || undefined,
      table: name,
      standsApart: type === "VIEW" ? "a view" : undefined,
    }));
  },
  ownSchema: async (select) => (await select<Texts<"name">>("select database() as name"))[0]!.name,
  // Each is a database of its own, and most belong to other applications.
  otherSchemas: () => Promise.resolve([]),
  async foldsCase(select) {
    const [row] = await select<Texts<"folds">>("select @@lower_case_table_names as folds");
    return Number(row!.folds) > 0;
  },
  async read(select, { schema = "", table, standsApart }) {
    const place = { schema, table };
    const shown = `show create table ${quoteTable("mysql", qualified(schema, table))}`;
    let checks: CheckSchema[] = standsApart
      ? []
      : checksIn((await select<Texts<"Create Table">>(shown))[0]!["Create Table"], "mysql");
    const rules = await select<RuleRow>(RULES, place);
    const keys = groupBy(await select<KeyRow>(KEYS, place), (row) => row.name)
      .map((rows) => toForeignKey(rows, rules));
    // The engine makes an index by itself for a foreign key that has none, under the key's name.
    const indexes = groupBy(await select<IndexRow>(INDEXES, place), (row) => row.INDEX_NAME)
      .map(toIndex).filter((index) =>
        index.type !== "index" || !keys.some(({ name }) => name === index.name)
      );
    const columns = (await select<ColumnRow>(COLUMNS, place)).map((row) => {
      // MariaDB's JSON is long text with a check that has no name.
      const json = checks.find(({ name, sql }) =>
        !name && row.type === "longtext" && sql === `json_valid(${quoteName("mysql", row.name)})`
      );
      checks = checks.filter((check) => check !== json);
      const isKey = indexes.some((k) => k.type === "primaryKey" && same(k.columns, [row.name]));
      return toColumn(row, { isKey, isJson: json !== undefined });
    });
    const conditions = checks.map(({ name, sql }) => (
      { type: "check" as const, name, sql: withDoubleQuotes(sql) }
    ));
    return { columns, constraints: [...conditions, ...keys, ...indexes], notes: [] };
  },
};
