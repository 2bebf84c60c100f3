import { may, visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import {
  type AdminField,
  fieldOf,
  isComparable,
  isText,
  type Query,
  type Resource,
} from "../catalog/resource.ts";
import { titleFields } from "../catalog/titles.ts";
import { parseValue } from "../catalog/values.ts";

const MOST_WORDS = 8;

export function searchPaths(resource: Resource): readonly string[] {
  if (resource.options.search) return resource.options.search;
  const short = resource.fields.filter((field) => field.kind === "string" && !field.reference);
  const texts = short.length ? short : resource.fields.filter(isText);
  const names = [...titleFields(resource), ...texts.slice(0, 6)].map(({ name }) => name);
  return [...new Set([...names, ...resource.key])];
}

function holding(query: Query, field: AdminField, word: string): Query | undefined {
  if (isText(field)) return query.where(field.name, "icontains", word);
  const value = isComparable(field) ? parseValue(field, word) : undefined;
  return value === undefined ? undefined : query.where({ [field.name]: value });
}

async function matchesOf(visit: Visit, resource: Resource, path: string, word: string) {
  const [name, inner] = path.split(".") as [string, string?];
  const field = fieldOf(resource, name)!;
  const all = resource.model.query;
  if (inner === undefined) return holding(all, field, word);
  const { target, to } = field.reference!;
  if (!may(visit, target, "view")) return undefined;
  const related = holding(await visibleRows(visit, target), fieldOf(target, inner)!, word);
  return related && all.where(name, "in", related.select(to));
}

/** Keeps the rows in which each word, or each phrase in quotes, is in one of the fields. */
export async function searched(
  visit: Visit,
  resource: Resource,
  { query, text, paths }: { query: Query; text: string; paths: readonly string[] },
): Promise<Query> {
  const words = [...text.matchAll(/"([^"]+)"|\S+/g)].map(([whole, phrase]) => phrase ?? whole);
  // The rest stays one phrase: dropping it would widen what an action then works on.
  if (words.length > MOST_WORDS) words.push(words.splice(MOST_WORDS - 1).join(" "));
  for (const word of words) {
    const matches: Query[] = [];
    for (const path of paths) {
      const match = await matchesOf(visit, resource, path, word);
      if (match) matches.push(match);
    }
    query = query.whereAny(matches);
  }
  return query;
}
