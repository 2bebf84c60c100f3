import type { ForeignKeyAction } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";
import { readCreateIndex } from "./create-index.ts";
import { type Catalogue, type LiveColumn, qualified } from "./live.ts";

const SCHEMA = "coalesce(nullif(:schema, ''), current_schema())";

// Unlike to_regclass, this needs no right to use the schema.
const RELATION = `(select c.oid from pg_class c join pg_namespace n on n.oid = relnamespace
  where nspname = ${SCHEMA} and relname = :table)`;

const IN_EXTENSION = `exists (select from pg_depend
  where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')`;

const RELATIONS = `select relname as name, relispartition or ${IN_EXTENSION} as is_part,
    case when relkind in ('v', 'm') then 'a view' when relkind = 'f' then 'a foreign table'
      when relispartition then 'a partition' when ${IN_EXTENSION} then 'a part of an extension'
      when exists (select from pg_inherits where inhrelid = c.oid) then 'the heir of another table'
    end as apart
  from pg_class c join pg_namespace n on n.oid = relnamespace
  where nspname = ${SCHEMA} and relkind in ('r', 'p', 'v', 'm', 'f')`;

const SCHEMAS = `select distinct nspname as name
  from pg_class c join pg_namespace n on n.oid = relnamespace
  where relkind in ('r', 'p') and nspname !~ '^(pg_|information_schema$)'
    and nspname is distinct from current_schema() and not ${IN_EXTENSION} order by 1`;

const COLUMNS = `select attname as name, format_type(atttypid, atttypmod) as type,
    case when depth > 0 then format_type(base, modifier) end as base_type,
    (select json_agg(enumlabel order by enumsortorder) from pg_enum
      where enumtypid in (own.oid, own.typelem)) as members,
    (select collname from pg_collation where oid = attcollation) as collation_name,
    not attnotnull as nullable, attgenerated::text as generated,
    coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(own.typdefaultbin, 0),
      (select format('nextval(%L::regclass)', objid::regclass) from pg_depend
        where classid = 'pg_class'::regclass and refobjid = attrelid and refobjsubid = attnum
          and deptype = 'i' and attidentity <> '')) as fallback
  from pg_attribute join pg_type own on own.oid = atttypid
    left join pg_attrdef on adrelid = attrelid and adnum = attnum,
    lateral (with recursive under(base, modifier, depth) as (
        select atttypid, atttypmod, 0 union all
        select typbasetype, typtypmod, depth + 1 from under join pg_type on oid = base
        where typtype = 'd')
      select * from under order by depth desc limit 1) bottom
  where attrelid = ${RELATION} and attnum > 0 and not attisdropped order by attnum`;

const namesOf = (numbers: string, relation: string) =>
  `(select json_agg(attname order by at) from unnest(${numbers}) with ordinality as u(number, at)
    join pg_attribute on attrelid = ${relation} and attnum = number)`;

// A key to a partitioned table has a copy for each partition, whose parent it is.
const CONSTRAINTS = `select conname as name, contype::text as type,
    ${namesOf("conkey", "conrelid")} as columns, ${namesOf("confkey", "confrelid")} as targets,
    relname as target, nullif(nspname, current_schema()) as target_schema,
    confdeltype::text as on_delete, confupdtype::text as on_update,
    case when condeferred then 'deferred' when condeferrable then 'immediate' end as deferral,
    pg_get_expr(conbin, conrelid, true) as sql
  from pg_constraint left join pg_class c on c.oid = confrelid
    left join pg_namespace n on n.oid = relnamespace
  where conrelid = ${RELATION} and (contype <> 'f' or conparentid = 0) order by conname`;

const INDEXES = `select relname as name, indisvalid as is_valid,
    pg_get_indexdef(indexrelid, 0, true) as sql
  from pg_index join pg_class on pg_class.oid = indexrelid
  where indrelid = ${RELATION} and not exists (
    select from pg_constraint where conindid = indexrelid and contype in ('p', 'u', 'x'))
  order by relname`;

const actions: Record<string, ForeignKeyAction> = {
  a: "no action",
  r: "restrict",
  c: "cascade",
  n: "set null",
  d: "set default",
};

type ColumnRow =
  & Record<"name" | "type" | "generated", string>
  & Record<"base_type" | "collation_name" | "fallback", string | null>
  & { nullable: boolean; members: string[] | null };
type ConstraintRow =
  & Record<"name" | "type" | "target" | "on_delete" | "on_update" | "sql", string>
  & Record<"columns" | "targets", string[]>
  & { target_schema: string | null; deferral: "deferred" | "immediate" | null };

function toColumn(row: ColumnRow, key: readonly string[] = []): LiveColumn {
  const { name, type, nullable, fallback, generated } = row;
  const autoIncrement = key.length === 1 && key[0] === name &&
    /^(smallint|integer|bigint)$/.test(row.base_type ?? type) &&
    /^nextval\('([^']|'')*'::regclass\)$/.test(fallback ?? "");
  return {
    name,
    type,
    baseType: row.base_type ?? undefined,
    members: row.members ?? undefined,
    collation: row.collation_name ?? undefined,
    nullable,
    autoIncrement,
    default: autoIncrement || generated ? undefined : fallback ?? undefined,
    generated: generated ? { sql: fallback!, stored: generated === "s" } : undefined,
  };
}

function toConstraint(row: ConstraintRow): MigrationConstraint | undefined {
  const { name, columns, sql } = row;
  if (row.type === "p") return { type: "primaryKey", name, columns };
  if (row.type === "u") return { type: "unique", name, columns };
  if (row.type === "c") return { type: "check", name, sql };
  if (row.type !== "f") return undefined;
  return {
    type: "foreignKey",
    name,
    columns,
    references: { table: qualified(row.target_schema, row.target), columns: row.targets },
    onDelete: actions[row.on_delete]!,
    onUpdate: actions[row.on_update]!,
    ...row.deferral && { deferrable: row.deferral },
  };
}

export const postgres: Catalogue = {
  async list(select, schema = "") {
    type Row = { name: string; is_part: boolean; apart: string | null };
    return (await select<Row>(RELATIONS, { schema })).map((row) => ({
      schema: schema || undefined,
      table: row.name,
      standsApart: row.apart ?? undefined,
      isPart: row.is_part,
    }));
  },
  ownSchema: async (select) =>
    (await select<{ name: string }>("select current_schema() as name"))[0]!.name,
  otherSchemas: async (select) => (await select<{ name: string }>(SCHEMAS)).map((row) => row.name),
  foldsCase: () => Promise.resolve(false),
  async read(select, { schema = "", table }) {
    const place = { schema, table };
    const rows = await select<ConstraintRow>(CONSTRAINTS, place);
    const key = rows.find(({ type }) => type === "p")?.columns;
    const columns = (await select<ColumnRow>(COLUMNS, place)).map((row) => toColumn(row, key));
    const constraints = rows.flatMap((row) => toConstraint(row) ?? []);
    const notes = rows.filter(({ type }) => type === "x")
      .map(({ name }) => `the exclusion constraint "${name}"`);
    type IndexRow = { name: string; sql: string; is_valid: boolean };
    const names = columns.map(({ name }) => name);
    for (const { name, sql, is_valid } of await select<IndexRow>(INDEXES, place)) {
      const { rest, ...index } = readCreateIndex(sql, { engine: "postgres", columns: names });
      if (is_valid) constraints.push({ type: "index", name, ...index });
      else notes.push(`the invalid index "${name}"`);
      if (rest) notes.push(`${rest} in the index "${name}"`);
    }
    return { columns, constraints, notes };
  },
};
