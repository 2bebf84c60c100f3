import { emptyTable, type LiveTable, type Select, toAction } from "./live.ts";

const RELATION = "to_regclass(quote_ident(current_schema()) || '.' || quote_ident(:name))";

const namesOf = (numbers: string, relation: string) =>
  `(select json_agg(attname order by at) from unnest(${numbers}) with ordinality as u(number, at)
    join pg_attribute on attrelid = ${relation} and attnum = number)`;

const COLUMNS = `select attname as name, format_type(atttypid, atttypmod) as type,
    not attnotnull as nullable, attidentity <> '' as identity, attgenerated <> '' as generated,
    pg_get_expr(adbin, adrelid) as fallback
  from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
  where attrelid = ${RELATION} and attnum > 0 and not attisdropped order by attnum`;

const CONSTRAINTS = `select conname as name, contype::text as type,
    ${namesOf("conkey", "conrelid")} as columns, ${namesOf("confkey", "confrelid")} as targets,
    (select relname from pg_class where oid = confrelid) as target,
    confdeltype::text as on_delete, confupdtype::text as on_update,
    pg_get_expr(conbin, conrelid, true) as sql
  from pg_constraint where conrelid = ${RELATION} order by conname`;

const INDEXES = `select relname as name, indisunique as is_unique,
    ${namesOf("indkey::int2[]", "indrelid")} as columns,
    indisvalid and indexprs is null and indpred is null and indnatts = indnkeyatts
      and relam = (select oid from pg_am where amname = 'btree') as is_plain
  from pg_index join pg_class on pg_class.oid = indexrelid
  where indrelid = ${RELATION} and not exists (
    select from pg_constraint where conindid = indexrelid and contype in ('p', 'u', 'x'))
  order by relname`;

const rules: Record<string, string> = {
  a: "no action",
  r: "restrict",
  c: "cascade",
  n: "set null",
  d: "set default",
};

type ColumnRow =
  & Record<"name" | "type", string>
  & Record<"nullable" | "identity" | "generated", boolean>
  & { fallback: string | null };
type ConstraintRow =
  & Record<"name" | "type" | "target" | "on_delete" | "on_update" | "sql", string>
  & Record<"columns" | "targets", string[]>;
type IndexRow = { name: string; columns: string[]; is_unique: boolean; is_plain: boolean };

export async function readPostgres(select: Select, name: string): Promise<LiveTable> {
  const table = emptyTable(name);
  for (const row of await select<ColumnRow>(COLUMNS, { name })) {
    if (row.generated) table.obstacles.push(`the generated column "${row.name}"`);
    const autoIncrement = row.identity || (row.fallback?.startsWith("nextval(") ?? false);
    const fallback = autoIncrement ? undefined : row.fallback ?? undefined;
    const { type, nullable } = row;
    table.columns.push({ name: row.name, type, nullable, autoIncrement, default: fallback });
  }
  for (const row of await select<ConstraintRow>(CONSTRAINTS, { name })) {
    const { name, columns, sql } = row;
    if (row.type === "p") table.constraints.push({ type: "primaryKey", name, columns });
    if (row.type === "u") table.constraints.push({ type: "unique", name, columns });
    if (row.type === "c") table.constraints.push({ type: "check", name, sql });
    if (row.type === "x") table.notes.push(`the exclusion constraint "${name}"`);
    if (row.type !== "f") continue;
    table.constraints.push({
      type: "foreignKey",
      name,
      columns,
      references: { table: row.target, columns: row.targets },
      onDelete: toAction(table, rules[row.on_delete]!),
      onUpdate: toAction(table, rules[row.on_update]!),
    });
  }
  for (const row of await select<IndexRow>(INDEXES, { name })) {
    // A unique index is not a constraint here, and could not be dropped as one.
    if (!row.is_plain || row.is_unique) table.notes.push(`the special index "${row.name}"`);
    else table.constraints.push({ type: "index", name: row.name, columns: row.columns });
  }
  return table;
}
