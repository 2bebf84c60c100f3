import { stringLiteral } from "../../schema/literals.ts";
import { quoteName } from "../../schema/names.ts";
import { enumMembersSql } from "../../schema/prerequisites.ts";
import { same } from "../files/checksum.ts";
import type { Live } from "./originals.ts";
import { commentSql, relation } from "./postgres-column.ts";
import { readKeys, recreateSql } from "./postgres-keys.ts";
import { viewsAside } from "./postgres-views.ts";

const text = (value: string) => stringLiteral("postgres", value);
const SCRATCH = "_crax_old";

export interface EnumChange {
  /** The type's name, as SQL. */
  type: string;
  members: readonly string[];
  /** The column whose values are computed, and their new text. */
  computed?: { table: string; column: string; sql: string };
}

/** Adds members in their places, which rewrites no table. Undefined if that is not all that changes. */
export function addMembersSql(old: readonly string[], { type, members }: EnumChange) {
  if (!same(members.filter((member) => old.includes(member)), old)) return undefined;
  return members.flatMap((member, at) => {
    if (old.includes(member)) return [];
    const place = at === 0 ? `before ${text(old[0]!)}` : `after ${text(members[at - 1]!)}`;
    return [`alter type ${type} add value if not exists ${text(member)} ${place}`];
  });
}

type TypeRow = Record<"schema" | "owner", string> & { members: string[]; comment: string | null };
type User =
  & Record<"table" | "name" | "brackets", string>
  & { fallback: string | null; is_computed: boolean };

/** PostgreSQL removes no member, so the type is made anew under every column that uses it. */
export async function replaceEnumSql(live: Live, change: EnumChange): Promise<string[]> {
  const { type, members, computed } = change;
  const id = `${text(type)}::regtype`;
  const [old] = await live.select<TypeRow>(
    `select typnamespace::regnamespace::text as schema, typowner::regrole::text as owner,
      quote_ident(typname) as name, obj_description(oid, 'pg_type') as comment,
      (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = ${id}) as members
    from pg_type where oid = ${id}`,
  ) as [TypeRow & { name: string }];
  // The change of another column of this type has done the work.
  if (same(old.members, members) && !computed) return [];
  const types = `(${id}, (select typarray from pg_type where oid = ${id}))`;
  const isComputed = computed
    ? `attrelid = ${relation(computed.table)} and attname = ${text(computed.column)}`
    : "false";
  const users = await live.select<User>(
    `select attrelid::regclass::text as table, attname as name, ${isComputed} as is_computed,
      case when atttypid = ${id} then '' else '[]' end as brackets,
      pg_get_expr(adbin, adrelid) as fallback
    from pg_attribute join pg_class on pg_class.oid = attrelid
      left join pg_attrdef on adrelid = attrelid and adnum = attnum
    where atttypid in ${types} and relkind in ('r', 'p') and attinhcount = 0 and not attisdropped`,
  );
  const usesType = `refclassid = 'pg_type'::regclass and refobjid in ${types}`;
  const keys = await readKeys(live, { uses: usesType });
  const views = await viewsAside(
    live,
    `${usesType} or refclassid = 'pg_class'::regclass and (refobjid, refobjsubid) in ` +
      `(select attrelid, attnum from pg_attribute where atttypid in ${types})`,
  );
  const name = `${old.schema}.${old.name}`;
  const gone = old.members.filter((member) => !members.includes(member));
  const retype = ({ table, brackets, fallback, is_computed, ...user }: User) => {
    const column = quoteName("postgres", user.name);
    const value = is_computed ? computed!.sql : `${column}::text${brackets}`;
    // A default that is no member any more gets its new value from its own column's change.
    const stays = fallback && !gone.some((member) => fallback.startsWith(`${text(member)}::`));
    return `alter table ${table} alter ${column} drop default, ` +
      `alter ${column} type ${name}${brackets} using (${value})::${name}${brackets}` +
      (stays ? `, alter ${column} set default ${fallback}` : "");
  };
  return [
    ...views.drop,
    ...keys.map(({ drop }) => drop),
    `alter type ${name} rename to ${SCRATCH}`,
    `create type ${name} ${enumMembersSql(members)}`,
    ...commentSql(`type ${name}`, old.comment),
    `alter type ${name} owner to ${old.owner}`,
    ...users.map(retype),
    `drop type ${old.schema}.${SCRATCH}`,
    ...keys.flatMap(recreateSql),
    ...views.create,
  ];
}
