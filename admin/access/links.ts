import { matching } from "../catalog/keys.ts";
import { isOffered, type Many, type Query, type Resource, type Row } from "../catalog/resource.ts";
import { without } from "../catalog/values.ts";
import { may, ownRows, type Write } from "./permit.ts";
import { Refusal } from "./refusal.ts";
import { readSet, setOf } from "./sets.ts";
import { contextOf, type Visit } from "./visit.ts";

export type Links = Write["links"];

/** The relations whose other side the user may see. */
export function visibleMany(visit: Visit, resource: Resource): Many[] {
  return resource.many.filter(({ far }) => may(visit, far.target, "view"));
}

function linksOf({ near }: Many, row: Row): Query {
  return matching(near.source.model.query, [row], { fields: near.fields, from: near.to });
}

/** The keys of the first rows that are linked to this one, among those that the user may see. */
export async function linkedKeys(
  visit: Visit,
  many: Many,
  { row, limit }: { row: Row; limit: number },
): Promise<unknown[]> {
  const [field] = many.far.fields as [string];
  const { target, to } = many.reference;
  const targets = await ownRows(visit, target);
  const links = linksOf(many, row);
  const visible = targets === target.model.query
    ? links
    : links.where(field, "in", targets.select(to));
  return await visible.orderBy(field).limit(limit).pluck(field);
}

/** Of some values, those that the user may choose, and those that the row has. */
async function standing(
  visit: Visit,
  resource: Resource,
  { name, row, keys }: { name: string; row: Row | undefined; keys: unknown[] },
): Promise<{ offered: unknown[]; stored: unknown[] }> {
  const set = setOf(resource, name);
  const many = visibleMany(visit, resource).find((each) => each.name === name);
  if (!(set || many) || !isOffered(resource, name)) {
    throw new Refusal([{ field: name, message: "This field cannot be set" }]);
  }
  if (!many) {
    const { choices, stored } = await readSet(visit, set!, row);
    return { offered: choices.map(({ value }) => value), stored };
  }
  const { target, to } = many.reference;
  const [field] = many.far.fields as [string];
  const offered = await (await ownRows(visit, target)).where(to, "in", keys).pluck(to);
  const stored = row ? await linksOf(many, row).where(field, "in", offered).pluck(field) : [];
  return { offered, stored };
}

/** Gives the changes that would have an effect, and refuses any that reach a hidden row. */
export async function checkLinks(
  visit: Visit,
  resource: Resource,
  { row, links }: { row: Row | undefined; links: Links },
): Promise<Links> {
  const checked: Record<string, Links[string]> = {};
  for (const [name, asked] of Object.entries(links)) {
    const keys = [...asked.added, ...asked.removed];
    if (!keys.length) continue;
    const { offered, stored } = await standing(visit, resource, { name, row, keys });
    if (without(asked.added, offered).length) {
      throw new Refusal([{ field: name, message: "Choose among the values on offer" }]);
    }
    const added = without(asked.added, stored);
    const removed = without(asked.removed, without(asked.removed, stored));
    if (added.length || removed.length) checked[name] = { added, removed };
  }
  return checked;
}

export async function writeLinks(
  visit: Visit,
  resource: Resource,
  { row, links }: { row: Row; links: Links },
): Promise<void> {
  for (const [name, { added, removed }] of Object.entries(links)) {
    const change = { added: added.map(String), removed: removed.map(String) };
    await setOf(resource, name)?.save(row, change, contextOf(visit));
  }
  for (const many of resource.many) {
    const { added = [], removed = [] } = links[many.name] ?? {};
    const { near, far: { fields: [field] } } = many;
    const own = Object.fromEntries(near.fields.map((name, at) => [name, row[near.to[at]!]]));
    if (removed.length) await linksOf(many, row).where(field!, "in", removed).delete();
    if (added.length) {
      await near.source.model.query.bulkInsert(added.map((key) => ({ ...own, [field!]: key })));
    }
  }
}
