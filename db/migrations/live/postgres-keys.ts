import type { Live } from "./originals.ts";
import { commentSql } from "./postgres-column.ts";

/** A constraint, or an index that is no part of one. */
export interface PostgresKey {
  name: string;
  isIndex: boolean;
  /** Whether the server would write it differently after making it again itself. */
  isUnstable: boolean;
  /** How many of its table's columns it uses. */
  width: number;
  create: string;
  comment: string[];
  drop: string;
}

const width = (catalogue: string, [object, table]: [string, string]) =>
  `(select count(distinct refobjsubid)::int from pg_depend where classid = '${catalogue}'::regclass
    and objid = ${object} and refclassid = 'pg_class'::regclass and refobjid = ${table}
    and refobjsubid > 0)`;

const KEYS = `select conname as name, false as "isIndex",
    ${width("pg_constraint", ["pg_constraint.oid", "conrelid"])} as width,
    format('alter table %s add constraint %I %s', conrelid::regclass, conname,
      pg_get_constraintdef(oid)) as create,
    format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop,
    format('constraint %I on %s', conname, conrelid::regclass) as subject,
    obj_description(oid, 'pg_constraint') as comment,
    conrelid as owner, tableoid as catalogue, oid as id, contype = 'f' as is_late
  from pg_constraint where conrelid <> 0 and conislocal and contype not in ('n', 't')
  union all
  select relname, true, ${width("pg_class", ["indexrelid", "indrelid"])},
    replace(pg_get_indexdef(indexrelid), ' ON ONLY ', ' ON '),
    format('drop index %s', indexrelid::regclass), format('index %s', indexrelid::regclass),
    obj_description(indexrelid, 'pg_class'), indrelid, pg_class.tableoid, indexrelid, false
  from pg_index join pg_class on pg_class.oid = indexrelid
  where not relispartition and not exists (
    select from pg_constraint where conindid = indexrelid and contype in ('p', 'u', 'x'))`;

/** The server's text for `in (...)` on a varchar has a cast that parses to another tree. */
export function reparsable(sql: string): string {
  return sql.replace(
    /\((ARRAY\[(?:'(?:[^']|'')*'::character varying(?:, )?)+\])\)::text\[\]/g,
    "$1",
  );
}

/** The keys of a table or of its partitions, by its SQL value, or those that pg_depend finds. */
export async function readKeys(
  { select }: Live,
  which: { table: string } | { partitionsOf: string } | { uses: string },
): Promise<PostgresKey[]> {
  const condition = "table" in which
    ? `owner = ${which.table}`
    : "partitionsOf" in which
    ? `owner in (select relid from pg_partition_tree(${which.partitionsOf}) where level > 0)`
    : `(catalogue, id) in (select classid, objid from pg_depend where ${which.uses})`;
  type Row = Omit<PostgresKey, "comment" | "isUnstable"> & {
    subject: string;
    comment: string | null;
  };
  const rows = await select<Row>(
    `select name, "isIndex", width, "create", drop, subject, comment ` +
      `from (${KEYS}) as keys where ${condition} order by is_late, id`,
  );
  return rows.map(({ subject, comment, create, ...key }) => ({
    ...key,
    create: reparsable(create),
    isUnstable: reparsable(create) !== create,
    comment: commentSql(subject, comment),
  }));
}

export function recreateSql({ create, comment }: PostgresKey): string[] {
  return [create, ...comment];
}

/** The statements that give a table or view its comment and its triggers. */
export async function trimmingsOf({ select }: Live, table: string): Promise<string[]> {
  const rows = await select(
    `select format('comment on %s %s is %L', case relkind when 'v' then 'view' else 'table' end,
        oid::regclass, obj_description(oid, 'pg_class')) as sql
      from pg_class where oid = ${table} and obj_description(oid, 'pg_class') is not null
    union all select pg_get_triggerdef(oid) || case tgenabled when 'D'
        then format('; alter table %s disable trigger %I', tgrelid::regclass, tgname) else '' end
      from pg_trigger where tgrelid = ${table} and not tgisinternal`,
  );
  return rows.map(({ sql }) => sql!);
}
