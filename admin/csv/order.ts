import type { Resource } from "../catalog/resource.ts";
import type { Step } from "./plan.ts";

/**
 * The file's order, but a new row comes before the rows that refer to it, and rows that the
 * database is to number come last, so that they take no number that the file uses.
 */
export function inWritingOrder(resource: Resource, steps: readonly Step[]): Step[] {
  const counter = resource.fields.find(({ column }) => column.autoIncrement);
  const isUnnumbered = ({ stored, values }: Step) =>
    counter && !stored && !(counter.name in values);
  const links = resource.fields.flatMap(({ name, reference }) => {
    if (reference?.target.model !== resource.model) return [];
    const added = steps.filter(({ stored, values }) => !stored && values[reference.to] !== null);
    const byKey = new Map(added.map((step) => [step.values[reference.to], step]));
    byKey.delete(undefined);
    return [{ name, byKey }];
  });
  const ordered: Step[] = [];
  const met = new Set<Step>();
  for (const step of steps.toSorted((a, b) => +!!isUnnumbered(a) - +!!isUnnumbered(b))) {
    // A chain of references may be longer than the call stack is deep.
    const waiting = met.has(step) ? [] : [step];
    while (waiting.length) {
      const last = waiting.at(-1)!;
      met.add(last);
      const parent = links.map(({ name, byKey }) => byKey.get(last.values[name]))
        .find((parent) => parent && !met.has(parent));
      if (parent) waiting.push(parent);
      else ordered.push(waiting.pop()!);
    }
  }
  return ordered;
}
