import type { Branch } from "../../schemas/shape.ts";
import type { TextSource } from "../reading.ts";
import { isBlank, keepsBlank } from "./blanks.ts";
import { type Field, hasOnly, type Items } from "./tree.ts";

const isUnsent = (value: unknown) => value === undefined;

/** Puts each item of a list at its place. */
export function itemsOf(
  field: Field,
  list: Branch,
  conversion: { readonly source: TextSource; gaps: number },
): Items {
  const shape = list.item(0);
  const isTuple = list.keywords.prefixItems !== undefined;
  const isNullable = shape.find("null") !== undefined;
  // Where a skipped index cannot mean null or an unticked box, indexes only give the order.
  const keepsGaps = isTuple || isNullable ||
    conversion.source !== "parameters" && shape.find("boolean") !== undefined;

  // A lone blank is an empty list, and Rails puts a hidden one before the choices of `name[]`.
  const [first] = field.values;
  const mayBeSpare = !isTuple && (field.isList ? !isNullable : field.values.length === 1);
  const isSpare = typeof first === "string" && isBlank(first) && !keepsBlank(first, shape);
  const skipped = mayBeSpare && isSpare ? 1 : 0;
  // Nor is a file input that was left empty an item.
  const shared = field.values.filter((value, at) =>
    at >= skipped && (keepsGaps || !isUnsent(value))
  );

  const own: Field[] = field.rows?.map((row, index) => Object.assign(row, { index })) ?? [];
  for (const [key, item] of field.children ?? []) item.index = Number(key);
  for (const item of [...field.children?.values() ?? []].sort((a, b) => a.index! - b.index!)) {
    const gap = item.index! - shared.length - own.length;
    if (keepsGaps && gap > 0 && gap <= conversion.gaps) {
      conversion.gaps -= gap;
      for (let left = gap; left > 0; left--) own.push({ values: [], index: item.index! - left });
    }
    own.push(item);
  }
  return { shared, skipped, own: keepsGaps ? own : own.filter((item) => !hasOnly(item, isUnsent)) };
}
