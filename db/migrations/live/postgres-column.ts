import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import type { Clauses } from "./clauses.ts";
import type { Live } from "./originals.ts";

const engine = "postgres";

/** A table as an SQL value. */
export function relation(table: string): string {
  return `${stringLiteral(engine, quoteTable(engine, table))}::regclass`;
}

/** The condition in pg_depend for whatever uses a column. */
export function usesColumn(table: string, name: string): string {
  return `refclassid = 'pg_class'::regclass and refobjid = ${relation(table)} and refobjsubid = ` +
    `(select attnum from pg_attribute where attrelid = ${relation(table)} ` +
    `and attname = ${stringLiteral(engine, name)})`;
}

/** The sequences that the default of pg_attribute's row draws on. */
export const SEQUENCES = `pg_attrdef as def
  join pg_depend on classid = 'pg_attrdef'::regclass and objid = def.oid
  join pg_sequence on refclassid = 'pg_class'::regclass and seqrelid = refobjid
  where def.adrelid = attrelid and def.adnum = attnum`;

export const COLLATION = `coalesce((select 'collate ' || attcollation::regcollation from pg_type
  where pg_type.oid = atttypid and typcollation <> attcollation), '')`;

export interface PostgresColumn extends Clauses {
  name: string;
  comment: string | null;
  sequence: { name: string; type: string; isOwn: boolean } | null;
}

const OWN_SEQUENCE = "pg_get_serial_sequence(attrelid::regclass::text, attname)::regclass";

const COLUMNS = `select attname as name, format_type(atttypid, atttypmod) as type,
    ${COLLATION} as collation,
    case when attgenerated = '' then '' else 'generated always as (' || pg_get_expr(adbin, adrelid)
      || case attgenerated when 's' then ') stored' else ') virtual' end end as generated,
    case when attnotnull then 'not null' else '' end as required,
    case when attgenerated = '' then coalesce('default ' || pg_get_expr(adbin, adrelid), '')
      else '' end as "default",
    coalesce((select format('generated %s as identity (sequence name %s start %s increment %s cache %s)',
        case attidentity when 'a' then 'always' else 'by default' end,
        seqrelid::regclass, seqstart, seqincrement, seqcache)
      from pg_sequence where attidentity <> '' and seqrelid = ${OWN_SEQUENCE}), '') as numbering,
    col_description(attrelid, attnum) as comment,
    (select json_build_object('name', seqrelid::regclass, 'type', seqtypid::regtype, 'isOwn',
        coalesce(${OWN_SEQUENCE} = seqrelid, false))
      from ${SEQUENCES} limit 1) as sequence
  from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
  where attnum > 0 and not attisdropped`;

export function readColumns({ select }: Live, table: string): Promise<PostgresColumn[]> {
  return select(`${COLUMNS} and attrelid = ${relation(table)} order by attnum`);
}

export async function readColumn(live: Live, [table, name]: [string, string]) {
  const found = (await readColumns(live, table)).find((column) => column.name === name);
  if (found) return found;
  throw new MigrationError(`"${table}" has no column "${name}"`);
}

const serials: Record<string, string> = {
  smallint: "smallserial",
  integer: "serial",
  bigint: "bigserial",
};

/** A column that was dropped, as CREATE TABLE and ADD COLUMN take it. */
export function definitionOf(column: PostgresColumn): string {
  const { name, type, collation, generated, required, numbering, sequence } = column;
  const serial = sequence?.isOwn && serials[type!];
  const clauses = serial
    ? [serial]
    : [type, collation, generated, required, column.default, numbering];
  return [quoteName(engine, name), ...clauses].filter(Boolean).join(" ");
}

/** A serial that comes back makes its sequence itself. */
export function withoutOwnSequence(column: ColumnSchema, found?: PostgresColumn): ColumnSchema {
  return found?.sequence?.isOwn ? { ...column, defaultSql: undefined } : column;
}

export function commentSql(subject: string, comment: string | null): string[] {
  return comment === null ? [] : [`comment on ${subject} is ${stringLiteral(engine, comment)}`];
}

export function columnCommentSql(table: string, { name, comment }: PostgresColumn): string[] {
  return commentSql(`column ${quoteTable(engine, table)}.${quoteName(engine, name)}`, comment);
}
