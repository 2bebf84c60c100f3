import { stringLiteral } from "../../schema/literals.ts";
import { doBlock } from "../../schema/prerequisites.ts";
import { MigrationError } from "../error.ts";
import type { Live } from "./originals.ts";
import { reparsable, trimmingsOf } from "./postgres-keys.ts";

const text = (value: string) => stringLiteral("postgres", value);
const GRANTEE = "case grantee when 0 then 'public' else grantee::regrole::text end";
const RULE = "join pg_rewrite as rule on classid = 'pg_rewrite'::regclass and rule.oid = objid";

const viewsSql = (uses: string) =>
  `with recursive users (id, depth) as (
    select ev_class, 1 from pg_depend ${RULE} where rulename = '_RETURN' and (${uses})
    union select ev_class, depth + 1 from users
      join pg_depend on refclassid = 'pg_class'::regclass and refobjid = id ${RULE}
      where rulename = '_RETURN' and ev_class <> id and depth < 100
  )
  select oid::regclass::text as name, relowner::regrole::text as owner, relacl::text as rights,
    pg_get_viewdef(oid) as query, array_to_string(reloptions, ', ') as options,
    case when relkind = 'm' then 'is materialized'
      when (select count(*) from pg_rewrite where ev_class = pg_class.oid) > 1 then 'has rules'
      when exists (select from pg_attribute where attrelid = oid and (atthasdef or attacl is not null))
      then 'has defaults or grants on its columns' end as obstacle,
    (select string_agg(format('grant %s on %s to %s%s;', privilege_type, oid::regclass, ${GRANTEE},
        case when is_grantable then ' with grant option' end), ' ')
      from aclexplode(coalesce(relacl, acldefault('r', relowner)))) as grants,
    (select string_agg(format('comment on column %s.%I is %L', oid::regclass, attname,
        col_description(oid, attnum)), '; ')
      from pg_attribute where attrelid = oid and col_description(oid, attnum) is not null) as comments
  from (select id, max(depth) as depth from users group by id) as found join pg_class on oid = id
  order by depth, oid`;

type View =
  & Record<"name" | "owner" | "query", string>
  & Record<"rights" | "options" | "obstacle" | "grants" | "comments", string | null>;

/** A new view gets the default privileges, which may be more or less than the old one had. */
function rightsSql({ name, owner, rights, grants }: View): string {
  const row = `pg_class where oid = ${text(name)}::regclass`;
  const others = `select string_agg(distinct ', ' || ${GRANTEE}, '') ` +
    `from aclexplode((select relacl from ${row}))`;
  return doBlock(
    `if (select relacl::text from ${row}) is distinct from ${
      rights === null ? "null" : text(rights)
    } ` +
      `then execute ${text(`revoke all on ${name} from ${owner}`)} || coalesce((${others}), ''); ` +
      `${grants ?? ""} end if;`,
  );
}

/**
 * PostgreSQL changes no type under a view. These statements take away the views that a condition
 * in pg_depend finds, with those on top of them, and put them back as they were.
 */
export async function viewsAside(
  live: Live,
  uses: string,
): Promise<{ drop: string[]; create: string[] }> {
  const views = await live.select<View>(viewsSql(uses));
  const create = [];
  for (const view of views) {
    const { name, owner, query, options, obstacle, comments } = view;
    if (obstacle) {
      throw new MigrationError(
        `the view ${name} depends on it and ${obstacle}, so it cannot be put back as it is. ` +
          "Drop it in a step before this one, and create it in a step after",
      );
    }
    create.push(
      `create view ${name}${options ? ` with (${options})` : ""} as ${
        reparsable(query).replace(/;$/, "")
      }`,
      ...comments ? [comments] : [],
      ...await trimmingsOf(live, `${text(name)}::regclass`),
      `alter view ${name} owner to ${owner}`,
      rightsSql(view),
    );
  }
  return { drop: views.map(({ name }) => `drop view ${name}`).reverse(), create };
}
