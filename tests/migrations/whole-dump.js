// All that a database holds, in the engine's own words, read through the bare driver.

const isOwn = (name) => /^(crax_migrations|sqlite_(?!sequence))/.test(name);

const dumps = {
  async sqlite(sql) {
    const rows = await sql("select type, name, sql from sqlite_master where sql is not null");
    const own = rows.filter(({ name }) => !isOwn(name));
    const tables = own.filter(({ type }) => type === "table").map(({ name, sql }) =>
      `select ${/without rowid/i.test(sql) ? "" : "rowid as number, "}* from "${name}"`
    );
    return {
      definitions: own.map(({ sql }) => sql).filter((sql) => !sql.includes("sqlite_sequence")),
      tables,
    };
  },
  async postgres(sql) {
    const inUse = "not in (select oid from pg_namespace where nspname ~ '^(pg_|information_)')";
    const rows = await sql(`
      select concat_ws(' ', attrelid::regclass || '.' || attname, format_type(atttypid, atttypmod),
        attnotnull, attidentity, attcollation::regcollation, pg_get_expr(adbin, adrelid),
        col_description(attrelid, attnum)) as line
      from pg_attribute join pg_class on pg_class.oid = attrelid
        left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where relnamespace ${inUse} and relkind in ('r', 'v') and attnum > 0 and not attisdropped
      union all select concat_ws(' ', oid::regclass, relowner::regrole, relacl, reloptions,
        obj_description(oid, 'pg_class'), pg_get_indexdef(oid), pg_get_viewdef(oid))
      from pg_class where relnamespace ${inUse}
      union all select concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid),
        obj_description(oid, 'pg_constraint')) from pg_constraint
      where connamespace ${inUse} and contype <> 'n'
      union all select pg_get_triggerdef(oid) from pg_trigger where not tgisinternal
      union all select concat_ws(' ', sequencename, data_type, max_value, last_value) from pg_sequences
      union all select enumtypid::regtype || ' ' || string_agg(enumlabel, ',' order by enumsortorder)
      from pg_enum group by enumtypid
      union all select 'schema ' || nspname from pg_namespace where oid ${inUse}`);
    const tables = await sql(
      `select oid::regclass::text as name from pg_class where relkind = 'r' and relnamespace ${inUse}`,
    );
    return {
      definitions: rows.map(({ line }) => line).filter((line) => !isOwn(line)),
      tables: tables.filter(({ name }) => !isOwn(name))
        .map(({ name }) => `select to_jsonb(t)::text as row from ${name} as t`),
    };
  },
  async mysql(sql) {
    const listed = (await sql("show full tables")).map(Object.values).filter(([n]) => !isOwn(n));
    const definitions = (await sql("show triggers"))
      .map((row) => [row.Trigger, row.Timing, row.Event, row.Table, row.Statement].join(" "));
    for (const [name] of listed) {
      definitions.push(Object.values((await sql(`show create table \`${name}\``))[0])[1]);
    }
    const tables = listed.filter(([, type]) => type === "BASE TABLE");
    return { definitions, tables: tables.map(([name]) => `select * from \`${name}\``) };
  },
};

/** Every definition and every row but the history's, as sorted lines. */
export async function wholeDump({ engine, sql }) {
  const { definitions, tables } = await dumps[engine](sql);
  const rows = [];
  for (const query of tables) {
    rows.push(...(await sql(query)).map((row) => `${query}: ${JSON.stringify(row)}`));
  }
  return [...definitions, ...rows].sort();
}
