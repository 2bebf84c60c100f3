import type { TableInfo } from "../tables/table-info.ts";
import type { Row } from "../values/rows.ts";
import { countGroups } from "./aggregates.ts";
import { fieldCondition } from "./conditions.ts";
import { dropFields, including, readAll, withColumns } from "./read.ts";
import { type Attachment, isSliced, type Selection } from "./select.ts";

/** Leaves room under SQLite's limit for the related query's own values. */
const KEYS_PER_QUERY = 30_000;

/** Something by which equal values find each other in a Map. */
function identity(value: unknown): unknown {
  return value instanceof Date
    ? value.getTime()
    : value instanceof Uint8Array
    ? value.join()
    : value;
}

function fail(table: TableInfo, problem: string): never {
  throw new TypeError(
    `Cannot load rows related to "${table.name}": ${problem}`,
  );
}

/** The field of `target` that `name` holds: by its foreign key, or else the primary key. */
function referenced(owner: TableInfo, name: string, target: TableInfo): string {
  owner.column(name);
  const key = owner.schema.foreignKeys.find(({ columns }) => String(columns) === name);
  if (key && key.references.table !== target.schema.name) {
    fail(
      owner,
      `"${name}" refers to "${key.references.table}", not to "${target.schema.name}"`,
    );
  }
  if (!key && target.key.length > 1) {
    fail(owner, `"${target.name}" has a key of several fields`);
  }
  return key?.references.columns[0] ?? target.key[0]!;
}

function* matching(
  from: Selection,
  name: string,
  values: unknown[],
): Generator<Selection> {
  if (isSliced(from)) {
    fail(
      from.table,
      "a limit would apply to the related rows of all rows together",
    );
  }
  const distinct = [
    ...new Map(values.map((value) => [identity(value), value])).values(),
  ].filter((
    value,
  ) => value !== null);
  for (let at = 0; at < distinct.length; at += KEYS_PER_QUERY) {
    const value = distinct.slice(at, at + KEYS_PER_QUERY);
    yield {
      ...from,
      conditions: [
        ...from.conditions,
        fieldCondition(from.table, { name, operator: "in", value }),
      ],
    };
  }
}

function append(groups: Map<unknown, Row[]>, key: unknown, row: Row): void {
  const group = groups.get(key);
  if (group) group.push(row);
  else groups.set(key, [row]);
}

/** The rows whose field has one of the values, by that value, in the order of `from`. */
async function grouped(
  from: Selection,
  name: string,
  values: unknown[],
): Promise<Map<unknown, Row[]>> {
  const [wide, added] = including(from, [name]);
  const groups = new Map<unknown, Row[]>();
  for (const part of matching(wide, name, values)) {
    const rows = await readAll(part);
    for (const row of rows) append(groups, identity(row[name]), row);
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

export function attachOne(
  table: TableInfo,
  { name, from, by }: Relation,
): Attachment {
  const target = referenced(table, by, from.table);
  return attachment(name, by, async (keys) => {
    const groups = await grouped(from, target, keys);
    return (key) => groups.get(key)?.[0] ?? null;
  });
}

export function attachMany(
  table: TableInfo,
  { name, from, by }: Relation,
): Attachment {
  return attachment(name, referenced(from.table, by, table), async (keys) => {
    const groups = await grouped(from, by, keys);
    return (key) => groups.get(key) ?? [];
  });
}

export function attachThrough(
  table: TableInfo,
  { name, from, by, through, to }: Relation & {
    through: Selection;
    to: string;
  },
): Attachment {
  const target = referenced(through.table, to, from.table);
  return attachment(
    name,
    referenced(through.table, by, table),
    async (keys) => {
      const links = await grouped(withColumns(through, [by, to]), by, keys);
      const owners = new Map<unknown, Row[]>();
      for (const link of [...links.values()].flat()) {
        append(
          owners,
          identity(link[to]),
          link,
        );
      }
      const related = await grouped(
        from,
        target,
        [...owners.values()].map(([link]) => link![to]),
      );
      const groups = new Map<unknown, Row[]>();
      for (const [key, [row]] of related) {
        for (const link of owners.get(key) ?? []) {
          append(
            groups,
            identity(link[by]),
            row!,
          );
        }
      }
      return (key) => groups.get(key) ?? [];
    },
  );
}

export function attachCount(
  table: TableInfo,
  { name, from, by }: Relation,
  convert: (count: number) => unknown,
): Attachment {
  return attachment(name, referenced(from.table, by, table), async (keys) => {
    const counts = new Map<unknown, number>();
    for (const part of matching(from, by, keys)) {
      for (const [key, count] of await countGroups(part, by)) {
        counts.set(identity(key), count);
      }
    }
    return (key) => convert(counts.get(key) ?? 0);
  });
}
