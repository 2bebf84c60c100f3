import { HttpError } from "@crax/responses";
import { visibleMany } from "../access/links.ts";
import { visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import {
  type AdminField,
  fieldOf,
  isComparable,
  type Many,
  type Query,
  type Resource,
} from "../catalog/resource.ts";
import { DAY, startOfDay } from "../catalog/times.ts";
import { parseValue } from "../catalog/values.ts";
import { inOrder } from "./order.ts";
import { searched, searchPaths } from "./search.ts";

/** The value of a filter that finds the rows in which a field is null. */
export const NULL = "~null";

export interface Filter {
  readonly parameter: string;
  readonly test: "f" | "from" | "to";
  readonly name: string;
  readonly text: string;
}

export function filtersIn({ searchParams }: URL): Filter[] {
  return [...searchParams].flatMap(([parameter, text]) => {
    const [, test, name] = /^(f|from|to)\.(.+)$/s.exec(parameter) ?? [];
    return name && text ? { parameter, test: test as Filter["test"], name, text } : [];
  });
}

/** A value that no row can have finds nothing. Ignoring it would hand an action every row. */
const none = (query: Query) => query.whereAny([]);

function byField(visit: Visit, query: Query, field: AdminField, { test, text }: Filter): Query {
  const { name } = field;
  if (test === "f" && text === NULL) return query.where({ [name]: null });
  if (test !== "f" && field.kind === "datetime") {
    const midnight = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
    if (!new Date(midnight).toJSON()?.startsWith(text)) return none(query);
    const bound = startOfDay(midnight + (test === "to" ? DAY : 0), visit.site.timeZone);
    return query.where(name, test === "to" ? "<" : ">=", bound);
  }
  const value = parseValue(field, text);
  if (value === undefined) return none(query);
  return query.where(name, test === "f" ? "=" : test === "to" ? "<=" : ">=", value);
}

async function byLink(visit: Visit, query: Query, many: Many, text: string): Promise<Query> {
  const { near, far, reference: { target, to } } = many;
  const value = parseValue(fieldOf(target, to)!, text);
  if (value === undefined || near.fields.length > 1) return none(query);
  const chosen = (await visibleRows(visit, target)).where({ [to]: value }).select(to);
  const links = near.source.model.query.where(far.fields[0]!, "in", chosen);
  return query.where(near.to[0]!, "in", links.select(near.fields[0]!));
}

/** The rows that the user may see and the URL asks for. */
export async function filteredRows(visit: Visit, resource: Resource): Promise<Query> {
  let query = await visibleRows(visit, resource);
  for (const filter of filtersIn(visit.url)) {
    const field = fieldOf(resource, filter.name);
    const many = visibleMany(visit, resource).find(({ name }) => name === filter.name);
    if (field && (isComparable(field) || field.reference)) {
      query = byField(visit, query, field, filter);
    } else if (many) query = await byLink(visit, query, many, filter.text);
    else throw new HttpError(400, { content: `This list cannot be filtered by "${filter.name}".` });
  }
  const text = visit.url.searchParams.get("q") ?? "";
  return await searched(visit, resource, { query, text, paths: searchPaths(resource) });
}

/** The same rows, in the list's order. */
export async function listQuery(visit: Visit, resource: Resource): Promise<Query> {
  return await inOrder(visit, resource, { query: await filteredRows(visit, resource) });
}

/** The list's query string with some parameters replaced. It starts again at the first page. */
export function listSearch({ url }: Visit, changes: Record<string, string> = {}): string {
  const kept = [...url.searchParams].filter(([name]) => /^(?:q$|o$|(?:f|from|to)\.)/.test(name));
  const all = [
    ...kept.filter(([name]) => !Object.hasOwn(changes, name)),
    ...Object.entries(changes),
  ];
  const search = String(new URLSearchParams(all.filter(([, value]) => value !== "")));
  return search && `?${search}`;
}
