import { matching } from "../catalog/keys.ts";
import { isOffered, type Many, type Query, type Resource, type Row } from "../catalog/resource.ts";
import { valueText } from "../catalog/values.ts";
import { may, ownRows, type Write } from "./permit.ts";
import { Refusal } from "./refusal.ts";
import type { Visit } from "./visit.ts";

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
    const many = visibleMany(visit, resource).find((each) => each.name === name);
    if (!many || !isOffered(resource, name)) {
      throw new Refusal([{ field: name, message: "This field cannot be set" }]);
    }
    const { target, to } = many.reference;
    const [field] = many.far.fields as [string];
    const found = await (await ownRows(visit, target)).where(to, "in", keys).pluck(to);
    const visible = new Set(found.map(valueText));
    if (asked.added.some((key) => !visible.has(valueText(key)))) {
      throw new Refusal([{ field: name, message: "The chosen row does not exist" }]);
    }
    const stored = row ? await linksOf(many, row).where(field, "in", found).pluck(field) : [];
    const linked = new Set(stored.map(valueText));
    const added = asked.added.filter((key) => !linked.has(valueText(key)));
    const removed = asked.removed.filter((key) => linked.has(valueText(key)));
    if (added.length || removed.length) checked[name] = { added, removed };
  }
  return checked;
}

export async function writeLinks(resource: Resource, row: Row, links: Links): Promise<void> {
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
