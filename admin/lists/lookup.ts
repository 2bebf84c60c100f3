import { HttpError, json } from "@crax/responses";
import { demand, may, visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import { fieldOf, type Reference, type Resource } from "../catalog/resource.ts";
import { titleFields, titleOf, withoutFiles } from "../catalog/titles.ts";
import { parseValue, valueText } from "../catalog/values.ts";
import type { Options } from "../pages/picker.ts";
import { searched, searchPaths } from "./search.ts";

const MOST_OPTIONS = 20;

/** The first rows that a search finds among those that a reference may point to. */
export async function lookUp(visit: Visit, { target, to }: Reference, text = ""): Promise<Options> {
  const all = withoutFiles(target, await visibleRows(visit, target)).where(to, "!=", null);
  const named = titleFields(target);
  const paths = target.options.search || target.options.title || !named.length
    ? searchPaths(target)
    : named.map(({ name }) => name);
  const query = await searched(visit, target, { query: all, text, paths });
  const found = await query.orderBy(to).limit(MOST_OPTIONS + 1).all();
  const rows = found.slice(0, MOST_OPTIONS);
  // Many rows may contain the text, so the one whose key it is would be lost among them.
  const key = text.trim() ? parseValue(fieldOf(target, to)!, text.trim()) : undefined;
  const exact = key === undefined ? [] : await all.where({ [to]: key }).limit(1).all();
  const entry = (row: typeof rows[0]) => [valueText(row[to]), titleOf(target, row)] as const;
  const sorted = rows.map(entry).sort(([, a], [, b]) =>
    a.localeCompare(b, "en", { numeric: true })
  );
  const titles = new Map([...exact.map(entry), ...sorted]);
  const repeats = Map.groupBy(titles, ([, title]) => title);
  for (const [value, title] of titles) {
    if (repeats.get(title)!.length > 1) titles.set(value, `${title} (${value})`);
  }
  return { titles, hasMore: found.length > MOST_OPTIONS };
}

/** Answers the search boxes of a model's form and filters. */
export async function lookupRoute(visit: Visit, resource: Resource): Promise<Response> {
  if (!may(visit, resource, "add")) demand(visit, resource, "view");
  const { searchParams } = visit.url;
  const name = searchParams.get("field");
  const { reference } = [...resource.fields, ...resource.many].find((f) => f.name === name) ?? {};
  if (!reference) throw new HttpError(404, { content: "This field refers to no other rows." });
  const { titles, hasMore } = await lookUp(visit, reference, searchParams.get("q") ?? "");
  const options = [...titles].map(([value, title]) => ({ value, title }));
  return json({ options, hasMore }, { headers: { "cache-control": "no-store" } });
}
