// Reads databases through their bare drivers, so that the checks share no code with the product.

export async function plainClient(engine, { url, name }) {
  const plain = (rows) => Array.isArray(rows) ? [...rows].map((row) => ({ ...row })) : [];
  if (engine === "sqlite") {
    const { DatabaseSync } = await import("node:sqlite");
    // deno-lint-ignore require-await
    const sql = async (text) => {
      const handle = new DatabaseSync(name);
      try {
        handle.exec("pragma busy_timeout = 30000");
        return plain(
          /^(select|pragma)/.test(text) ? handle.prepare(text).all() : handle.exec(text),
        );
      } finally {
        handle.close();
      }
    };
    return { sql, close() {} };
  }
  if (engine === "postgres") {
    const client = (await import("postgres")).default(url, { max: 1, onnotice() {} });
    return { sql: async (text) => plain(await client.unsafe(text)), close: () => client.end() };
  }
  const { createConnection } = await import("mysql2/promise");
  const client = await createConnection({ uri: url, multipleStatements: true });
  return { sql: async (text) => plain((await client.query(text))[0]), close: () => client.end() };
}

const readers = {
  async sqlite(sql) {
    const rows = await sql("select tbl_name, sql from sqlite_master where sql is not null");
    return rows.filter((row) => !row.tbl_name.startsWith("sqlite_")).flatMap((row) =>
      row.sql.replace(/\n\)$/, "").split(/,\s+(?="[^"]+" [a-z]|constraint)|\(\n/)
        .map((line) => `${row.tbl_name}: ${line.trim()}`)
    );
  },
  async postgres(sql) {
    const rows = await sql(`
      select relname || ': ' || concat_ws(' ', attname, format_type(atttypid, atttypmod),
        attnotnull, attidentity, attcollation, pg_get_expr(adbin, adrelid)) as line
      from pg_attribute join pg_class on pg_class.oid = attrelid
        left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where relnamespace = 'public'::regnamespace and relkind = 'r' and attnum > 0 and not attisdropped
      union all select conrelid::regclass || ': ' || conname || ' ' || pg_get_constraintdef(oid)
      from pg_constraint where connamespace = 'public'::regnamespace and contype <> 'n'
      union all select tablename || ': ' || indexdef from pg_indexes where schemaname = 'public'`);
    // A check that has been through a change of type gains casts that change nothing.
    const plain = (line) =>
      line.replace(/::(character varying|text|bigint|numeric)(\[\])?|[()]/g, "");
    return rows.map(({ line }) => line.includes(" CHECK ") ? plain(line) : line);
  },
  async mysql(sql) {
    const lines = [];
    for (const row of await sql("show full tables where table_type = 'BASE TABLE'")) {
      const name = Object.values(row)[0];
      const [shown] = await sql(`show create table \`${name}\``);
      const parts = shown["Create Table"].replace(/ AUTO_INCREMENT=\d+/, "").split(/,?\n/);
      lines.push(...parts.map((line) => `${name}: ${line.trim()}`));
    }
    return lines;
  },
};

/** Every column, constraint and index but the history's, in an order that ignores their own. */
export async function schemaOf(engine, sql) {
  return (await readers[engine](sql)).filter((line) => !line.startsWith("crax_migrations")).sort();
}
