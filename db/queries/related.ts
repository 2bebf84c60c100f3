import type { TableInfo } from "../tables/table-info.ts";
import { identity } from "../values/identity.ts";
import type { Row } from "../values/rows.ts";
import { countGroups } from "./aggregates.ts";
import { dropFields, readAll } from "./read.ts";
import { type Link, matching, referredKeys, respelledKeys } from "./relation-keys.ts";
import { type Attachment, including, isSliced, type Selection, withColumns } from "./selection.ts";

function fail(table: TableInfo, problem: string): never {
  throw new TypeError(
    `Cannot load rows related to "${table.name}": ${problem}`,
  );
}

/** What the field `name` of `owner` refers to: by its foreign key, or else the primary key. */
function linkOf(owner: TableInfo, name: string, target: TableInfo): Link {
  const field = owner.column(name);
  const keys = owner.schema.foreignKeys.filter(({ columns }) =>
    String(columns) === field.columnName
  );
  const key = keys.find(({ references }) => references.table === target.schema.name);
  if (keys.length && !key) {
    fail(
      owner,
      `"${name}" refers to "${keys[0]!.references.table}", not to "${target.schema.name}"`,
    );
  }
  if (!key && target.key.length !== 1) {
    fail(owner, `"${target.name}" has ${target.key.length ? "a key of several fields" : "no key"}`);
  }
  const [referred] = key ? target.namesOf(key.references.columns) : target.key;
  return { field, target, key: target.column(referred!), isDeclared: key !== undefined };
}

function unsliced(from: Selection): Selection {
  if (isSliced(from)) {
    fail(from.table, "a limit would apply to the related rows of all rows together");
  }
  return from;
}

function append<Item>(groups: Map<unknown, Item[]>, key: unknown, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The rows of `from` that the values of the link's field refer to, each with those values. */
async function referred(
  from: Selection,
  link: Link,
  values: unknown[],
): Promise<Map<Row, unknown[]>> {
  const { name } = link.key;
  const [wide, added] = including(unsliced(from), [name]);
  const rows = new Map<unknown, Row>();
  for (const part of matching(wide, { link, field: link.key, values })) {
    for (const row of await readAll(part)) {
      if (!rows.has(identity(row[name]))) rows.set(identity(row[name]), row);
    }
  }
  const respelled = await referredKeys(link, values, rows);
  const found = new Map([...rows].map(([key, row]) => [row, [key]]));
  for (const [value, key] of respelled) found.get(rows.get(key)!)?.push(value);
  dropFields([...rows.values()], added);
  return found;
}

/** The rows of `from` that refer to each of the keys, in the order of `from`. */
async function referring(
  from: Selection,
  link: Link,
  keys: unknown[],
): Promise<Map<unknown, Row[]>> {
  const { name } = link.field;
  const [wide, added] = including(unsliced(from), [name]);
  const groups = new Map<unknown, Row[]>();
  for (const part of matching(wide, { link, field: link.field, values: keys })) {
    const rows = await readAll(part);
    const respelled = await respelledKeys(link, rows.map((row) => row[name]), keys);
    for (const row of rows) append(groups, respelled.get(row[name]) ?? identity(row[name]), row);
    dropFields(rows, added);
  }
  return groups;
}

export interface Relation {
  /** The property to add. */
  name: string;
  from: Selection;
  by: string;
}

function attachment(
  name: string,
  needs: string,
  load: (keys: unknown[]) => Promise<(key: unknown) => unknown>,
): Attachment {
  return {
    needs,
    async load(rows) {
      const valueFor = await load(rows.map((row) => row[needs]));
      for (const row of rows) row[name] = valueFor(identity(row[needs]));
    },
  };
}

export function attachOne(table: TableInfo, { name, from, by }: Relation): Attachment {
  const link = linkOf(table, by, from.table);
  return attachment(name, by, async (values) => {
    const rows = new Map<unknown, Row>();
    for (const [row, keys] of await referred(from, link, values)) {
      for (const key of keys) rows.set(key, row);
    }
    return (key) => rows.get(key) ?? null;
  });
}

export function attachMany(table: TableInfo, { name, from, by }: Relation): Attachment {
  const link = linkOf(from.table, by, table);
  return attachment(name, link.key.name, async (keys) => {
    const groups = await referring(from, link, keys);
    return (key) => groups.get(key) ?? [];
  });
}

export function attachThrough(
  table: TableInfo,
  { name, from, by, through, to }: Relation & { through: Selection; to: string },
): Attachment {
  const [near, far] = [linkOf(through.table, by, table), linkOf(through.table, to, from.table)];
  return attachment(name, near.key.name, async (keys) => {
    const owners = new Map<unknown, unknown[]>();
    const values = [];
    for (const [key, links] of await referring(withColumns(through, [by, to]), near, keys)) {
      for (const link of links) {
        append(owners, identity(link[to]), key);
        values.push(link[to]);
      }
    }
    const groups = new Map<unknown, Row[]>();
    for (const [row, spellings] of await referred(from, far, values)) {
      for (const key of spellings.flatMap((each) => owners.get(each) ?? [])) {
        append(groups, key, row);
      }
    }
    return (key) => groups.get(key) ?? [];
  });
}

export function attachCount(
  table: TableInfo,
  { name, from, by }: Relation,
  convert: (count: number) => unknown,
): Attachment {
  const link = linkOf(from.table, by, table);
  return attachment(name, link.key.name, async (keys) => {
    const counts = new Map<unknown, number>();
    for (const part of matching(unsliced(from), { link, field: link.field, values: keys })) {
      const groups = await countGroups(part, by);
      const respelled = await respelledKeys(link, [...groups.keys()], keys);
      for (const [value, count] of groups) {
        const key = respelled.get(value) ?? identity(value);
        counts.set(key, (counts.get(key) ?? 0) + count);
      }
    }
    return (key) => convert(counts.get(key) ?? 0);
  });
}
