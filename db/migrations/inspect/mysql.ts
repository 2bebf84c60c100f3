import { stringLiteral } from "../../schema/literals.ts";
import { quoteName } from "../../schema/names.ts";
import { emptyTable, groupBy, type LiveTable, type Select, toAction } from "./live.ts";
import { checksIn } from "./tokens.ts";

const WHERE = "where table_schema = database() and table_name = :name";

const COLUMNS = `select column_name as name, column_type as type, is_nullable as nullable,
    column_default as fallback, extra as extra, version() as version
  from information_schema.columns ${WHERE} order by ordinal_position`;

const INDEXES = `select index_name as name, non_unique as repeats, column_name as field,
    sub_part as prefix, index_type as method
  from information_schema.statistics ${WHERE} order by index_name, seq_in_index`;

const KEYS = `select constraint_name as name, column_name as field,
    referenced_table_name as target, referenced_column_name as target_field
  from information_schema.key_column_usage ${WHERE} and referenced_table_name is not null
  order by constraint_name, ordinal_position`;

const RULES = `select constraint_name as name, delete_rule as on_delete, update_rule as on_update
  from information_schema.referential_constraints
  where constraint_schema = database() and table_name = :name`;

type Texts<Key extends string> = Record<Key, string>;
type ColumnRow = Texts<"name" | "type" | "nullable" | "extra" | "version" | "fallback">;

/** MariaDB reports a default as SQL. MySQL does so only for expressions, and escapes those. */
function defaultSql({ fallback, version, extra }: ColumnRow): string | undefined {
  if (fallback === null) return undefined;
  if (version.includes("MariaDB")) return fallback;
  return extra.includes("DEFAULT_GENERATED")
    ? fallback.replace(/\\(.)/g, "$1")
    : stringLiteral("mysql", fallback);
}

export async function readMysql(select: Select, name: string): Promise<LiveTable> {
  const table = emptyTable(name);
  const [shown] = await select<Texts<"Create Table">>(
    `show create table ${quoteName("mysql", name)}`,
  );
  const checks = checksIn(shown!["Create Table"], "mysql");
  // MariaDB's JSON is long text with a check that has no name.
  const jsonCheck = (column: string) => `json_valid(${quoteName("mysql", column)})`;
  for (const row of await select<ColumnRow>(COLUMNS, { name })) {
    if (/(virtual|stored) generated|on update/i.test(row.extra)) {
      table.obstacles.push(`the computed column "${row.name}"`);
    }
    const json = checks.findIndex(({ name, sql }) => !name && sql === jsonCheck(row.name));
    if (json >= 0) checks.splice(json, 1);
    table.columns.push({
      name: row.name,
      type: json >= 0 ? "json" : row.type.toLowerCase(),
      nullable: row.nullable === "YES",
      autoIncrement: row.extra.includes("auto_increment"),
      default: defaultSql(row),
    });
  }
  for (const check of checks) {
    if (!check.name) table.obstacles.push(`the column check (${check.sql})`);
    else table.constraints.push({ type: "check", ...check });
  }
  const rules = await select<Texts<"name" | "on_delete" | "on_update">>(RULES, { name });
  const keys = await select<Texts<"name" | "field" | "target" | "target_field">>(KEYS, { name });
  for (const rows of groupBy(keys, (row) => row.name)) {
    const rule = rules.find((rule) => rule.name === rows[0].name)!;
    table.constraints.push({
      type: "foreignKey",
      name: rows[0].name,
      columns: rows.map(({ field }) => field),
      references: { table: rows[0].target, columns: rows.map((row) => row.target_field) },
      onDelete: toAction(table, rule.on_delete),
      onUpdate: toAction(table, rule.on_update),
    });
  }
  type IndexRow = Texts<"name" | "repeats" | "field" | "prefix" | "method">;
  for (const rows of groupBy(await select<IndexRow>(INDEXES, { name }), (row) => row.name)) {
    const [{ name, repeats, method }] = rows;
    const columns = rows.map(({ field }) => field);
    if (!/BTREE|HASH/.test(method) || rows.some(({ field, prefix }) => !field || prefix)) {
      table.notes.push(`the special index "${name}"`);
    } else if (name === "PRIMARY") {
      table.constraints.push({ type: "primaryKey", name: "", columns });
    } else if (Number(repeats) === 0) table.constraints.push({ type: "unique", name, columns });
    // The engine makes an index by itself for a foreign key that has none, under the key's name.
    else if (!rules.some((rule) => rule.name === name)) {
      table.constraints.push({ type: "index", name, columns });
    }
  }
  return table;
}
