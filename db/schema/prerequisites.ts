import { isNativeEnum } from "./column-types.ts";
import { stringLiteral } from "./literals.ts";
import { quoteName, splitTable } from "./names.ts";
import type { ColumnSchema, Engine } from "./table.ts";

// Other programs may have made a schema, a type or a sequence, and may use it. So Crax creates one only
// where it is missing, and drops only those that it has marked as its own.

const text = (value: string) => stringLiteral("postgres", value);
const MARK = text("Created by Crax");

/** Runs PL/pgSQL. */
export function doBlock(body: string): string {
  const block = `begin ${body} end`;
  return `do ${block.includes("$crax$") ? text(block) : `$crax$ ${block} $crax$`}`;
}

/** The members of each PostgreSQL enum type that the columns use, by its name as SQL. */
export function enumTypes(columns: readonly ColumnSchema[]): Map<string, readonly string[]> {
  const enums = columns.map((column) => column.of ?? column)
    .filter((type) => isNativeEnum("postgres", type));
  return new Map(enums.map(({ native, values }) => [native!.postgres!, values!]));
}

const catalogues = { schema: "namespace", type: "type", sequence: "class" };

function own(noun: keyof typeof catalogues, name: string) {
  const found = `to_reg${catalogues[noun]}(${text(name)})`;
  const catalogue = `pg_${catalogues[noun]}`;
  return {
    create: (rest = "") =>
      doBlock(
        `if ${found} is null then create ${noun} ${name}${rest}; ` +
          `comment on ${noun} ${name} is ${MARK}; end if;`,
      ),
    drop: doBlock(
      `if obj_description(${found}, '${catalogue}') = ${MARK} then drop ${noun} ${name}; end if; ` +
        "exception when dependent_objects_still_exist then null;",
    ),
  };
}

export function enumMembersSql(members: readonly string[]): string {
  return `as enum (${members.map(text).join(", ")})`;
}

interface Needs {
  /** A table's name, if its schema is meant too. */
  name?: string;
  columns: readonly ColumnSchema[];
}

function schemasOf({ name = "" }: Needs): string[] {
  const { schema } = splitTable(name);
  return schema === undefined ? [] : [quoteName("postgres", schema)];
}

function sequencesOf({ columns }: Needs): string[] {
  return columns.flatMap(({ defaultSql = "" }) => {
    const sql = typeof defaultSql === "string" ? defaultSql : defaultSql.postgres ?? "";
    return /\bnextval\('((?:[^']|'')+)'/i.exec(sql)?.[1]?.replaceAll("''", "'") ?? [];
  });
}

/** Creates the schema, the sequences and the enum types that a table needs. */
export function prerequisitesSql(engine: Engine, table: Needs): string[] {
  return engine !== "postgres" ? [] : [
    ...schemasOf(table).map((name) => own("schema", name).create()),
    ...sequencesOf(table).map((name) => own("sequence", name).create()),
    ...[...enumTypes(table.columns)]
      .map(([name, members]) => own("type", name).create(` ${enumMembersSql(members)}`)),
  ];
}

/** Drops those of them that Crax made and that nothing uses any more. */
export function leftoversSql(engine: Engine, table: Needs): string[] {
  return engine !== "postgres" ? [] : [
    ...[...enumTypes(table.columns).keys()].map((name) => own("type", name).drop),
    ...sequencesOf(table).map((name) => own("sequence", name).drop),
    ...schemasOf(table).map((name) => own("schema", name).drop),
  ];
}
