import { createHash } from "node:crypto";
import type { Write } from "../access/permit.ts";
import { userName, type Visit } from "../access/visit.ts";
import { keyText } from "../catalog/keys.ts";
import type { Resource, Row } from "../catalog/resource.ts";
import { shorten, titleOf } from "../catalog/titles.ts";
import { isSame, toWire, valueText } from "../catalog/values.ts";

/** What happened to one field or relation. Values are in their JSON form, and a file is its size. */
export interface Change {
  old?: unknown;
  new?: unknown;
  secret?: true;
  added?: string[];
  removed?: string[];
}

export type Changes = Record<string, Change>;

/** A row of the history model. */
export interface Entry {
  id: number | bigint;
  at: Date;
  user_name: string;
  model: string;
  row_key: string;
  row_title: string;
  action: string;
  changes: { version: 1; fields: Changes };
}

const KEY_LENGTH = 255;

/** The row's key, or its hash if the column cannot hold it. */
export function entryKey(resource: Resource, row: Row): string {
  const key = keyText(resource, row);
  return key.length > KEY_LENGTH ? `#${createHash("sha256").update(key).digest("hex")}` : key;
}

function kept(value: unknown): unknown {
  if (value instanceof Uint8Array) return `${value.length.toLocaleString("en")} bytes`;
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : toWire(value);
}

export function changesBetween(
  resource: Resource,
  { before, after, links = {} }: { before?: Row; after?: Row; links?: Write["links"] },
): Changes {
  const changes: Changes = {};
  const differs = (name: string) => !isSame(before?.[name] ?? null, after?.[name] ?? null);
  for (const { name } of resource.fields) {
    if (!differs(name)) continue;
    changes[name] = {
      ...before && { old: kept(before[name]) },
      ...after && { new: kept(after[name]) },
    };
  }
  for (const name of after ? resource.secrets.filter(differs) : []) {
    changes[name] = { secret: true };
  }
  for (const [name, { added, removed }] of Object.entries(links)) {
    changes[name] = { added: added.map(valueText), removed: removed.map(valueText) };
  }
  return changes;
}

/** Writes history in the open transaction. */
export async function record(
  visit: Visit,
  events: readonly { resource: Resource; row: Row; action: string; changes: Changes }[],
): Promise<void> {
  const at = new Date();
  await visit.site.history?.query.bulkInsert(events.map(({ resource, row, action, changes }) => ({
    at,
    user_id: shorten(String(visit.user.id), 64),
    user_name: shorten(userName(visit), 150),
    model: resource.name,
    row_key: entryKey(resource, row),
    row_title: titleOf(resource, row),
    action,
    changes: { version: 1, fields: changes },
  })));
}
