import { anyOf, fieldCondition, not, type Test } from "./conditions.ts";
import { hasRelated } from "./joins.ts";
import { linkedRelation } from "./query-arguments.ts";
import { joinMany } from "./related.ts";
import type { Condition, Join, Selection } from "./selection.ts";
import { assertSelected, attachmentOf, splitPath, termOf } from "./terms.ts";

const OPPOSITES = new Map([["!=", "="], ["not in", "in"]]);

function joinOf(selection: Selection, name: string): Join | undefined {
  const { table } = selection;
  const { gives, join } = attachmentOf(selection, name) ?? {};
  if (gives === "one" || gives === "many") return join;
  if (!table.links || !Object.hasOwn(table.links, name)) return undefined;
  return joinMany(table, linkedRelation(table, name));
}

/** A condition on a computed value, or on a field of the related rows, one of which must meet it. */
export function pathCondition(selection: Selection, path: string, test: Test): Condition {
  const { table } = selection;
  const [name, rest] = splitPath(path);
  const join = rest !== undefined && joinOf(selection, name);
  if (!join) return fieldCondition(table, termOf(selection, path), test);
  const { operator, value } = test;
  const opposite = OPPOSITES.get(operator);
  if (opposite) return not(pathCondition(selection, path, { ...test, operator: opposite }));
  const { from } = join.onward ?? join;
  assertSelected(from, rest);
  const met = hasRelated(table, join, [pathCondition(from, rest, test)]);
  // Each field of a missing row counts as null.
  const seeksNull = operator === "in"
    ? Array.isArray(value) && value.includes(null)
    : value === null;
  return seeksNull ? anyOf([met, not(hasRelated(table, join, []))]) : met;
}
