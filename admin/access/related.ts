import { keyText } from "../catalog/keys.ts";
import type { AdminField, Reference, Resource, Row } from "../catalog/resource.ts";
import { titleOf, withoutFiles } from "../catalog/titles.ts";
import { valueText } from "../catalog/values.ts";
import { may, visibleRows } from "./permit.ts";
import type { Visit } from "./visit.ts";

/** A row as it is mentioned on another's page. */
export interface Mention {
  readonly title: string;
  readonly href: string | undefined;
}

/** Mentions by the text of the value that refers to them. */
export type Mentions = ReadonlyMap<string, Mention>;

export function rowHref(visit: Visit, resource: Resource, row: Row, ...below: string[]): string {
  return visit.href(resource.name, "rows", keyText(resource, row), ...below);
}

export function mention(visit: Visit, resource: Resource, row: Row): Mention {
  const href = resource.key.length ? rowHref(visit, resource, row) : undefined;
  return { title: titleOf(resource, row), href };
}

/** Names the rows that some values refer to, in one query. Hidden rows are left out. */
export async function mentionsOf(
  visit: Visit,
  { target, to }: Reference,
  values: readonly unknown[],
): Promise<Mentions> {
  const wanted = [...new Set(values)].filter((value) => value !== null && value !== undefined);
  if (!wanted.length || !may(visit, target, "view")) return new Map();
  const query = withoutFiles(target, await visibleRows(visit, target)).where(to, "in", wanted);
  return new Map(
    (await query.all()).map((row) => [valueText(row[to]), mention(visit, target, row)]),
  );
}

/** The mentions for each of the fields that refers to another model. */
export async function mentionsByField(
  visit: Visit,
  fields: readonly AdminField[],
  rows: readonly Row[],
): Promise<Map<string, Mentions>> {
  const found = new Map<string, Mentions>();
  for (const { name, reference } of fields) {
    if (reference) {
      found.set(
        name,
        await mentionsOf(
          visit,
          reference,
          rows.map((row) => row[name]),
        ),
      );
    }
  }
  return found;
}
