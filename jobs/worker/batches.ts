import { setImmediate as nextTurn } from "node:timers/promises";

/** The most rows that one statement changes. */
export const BATCH = 500;

/**
 * Turns a function of many items into one of a single item. The calls of one turn, and those that
 * come while a batch is under way, share the next statement.
 */
export function inBatches<Item, Result>(
  send: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let open: { items: Item[]; result: Promise<Result> } | undefined;
  let previous: Promise<unknown> = Promise.resolve();
  return (item) => {
    if (!open || open.items.length === BATCH) {
      const items: Item[] = [];
      const result = previous.then(() => nextTurn()).then(() => {
        if (open?.items === items) open = undefined;
        return send(items);
      });
      open = { items, result };
      previous = result.catch(() => {});
    }
    open.items.push(item);
    return open.result;
  };
}
