import type { Engine } from "@crax/db";

/** What the test client needs to know of an engine to empty a database. */
export interface Catalog {
  /** Gives a `statement` that drops it for each thing in the database. Tables have `is_table`. */
  readonly objects: string;
  /** Lets tables be dropped in any order. */
  readonly unlink?: string;
  /** Gives `locked`, which is 1 if this session now has the database to itself. */
  readonly lock?: string;
}

export const CATALOGS: Record<Engine, Catalog> = {
  postgres: {
    // What depends on a schema directly: not a table's indexes, nor an extension's members.
    objects: `
      select format('drop %s if exists %s cascade', it.type, it.identity) as statement,
        (it.type = 'table')::int as is_table
      from (
        select classid, objid from pg_depend own
        where refclassid = 'pg_namespace'::regclass and objid >= 16384 and not exists (
          select from pg_depend part
          where (part.classid, part.objid) = (own.classid, own.objid) and part.deptype in ('e', 'i')
        )
        union select 'pg_namespace'::regclass, oid from pg_namespace
        where nspname !~ '^pg_' and nspname not in ('public', 'information_schema')
      ) found, pg_identify_object(classid, objid, 0) it
      where coalesce(it.schema, '') !~ '^pg_' and it.type in (
        'table', 'view', 'materialized view', 'foreign table', 'sequence', 'type', 'function',
        'procedure', 'aggregate', 'collation', 'text search configuration', 'extension', 'schema'
      )`,
    lock: "select pg_try_advisory_lock(hashtext('crax_test_database'))::int as locked",
  },
  mysql: {
    objects: `
      select concat('drop ', kind, ' if exists \`', replace(name, '\`', '\`\`'), '\`') as statement,
        kind = 'table' as is_table
      from (
        select if(table_type = 'VIEW', 'view', 'table') as kind, table_name as name
        from information_schema.tables where table_schema = database()
        union all select lower(routine_type), routine_name
        from information_schema.routines where routine_schema = database()
      ) found`,
    unlink: "set foreign_key_checks = 0",
    lock: "select get_lock(concat('crax_test_', md5(database())), 0) as locked",
  },
  sqlite: {
    objects: `
      select format('drop %s if exists "%w"', type, name) as statement, type = 'table' as is_table
      from sqlite_schema where type in ('table', 'view') and name not glob 'sqlite_*'`,
    unlink: "pragma foreign_keys = off",
  },
};
