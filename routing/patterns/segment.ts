import type { Segment } from "./pattern.ts";

/**
 * The values of a segment that mixes text and parameters, as `{name}.{extension}` does.
 *
 * A parameter ends at the first separator that gives it a valid value, and that choice is final:
 * backtracking would let a long path take polynomial time.
 */
export function matchMixedSegment(segment: Segment, text: string): unknown[] | undefined {
  const values: unknown[] = [];
  let position = 0;
  for (const [index, part] of segment.entries()) {
    if (typeof part === "string") {
      if (!text.startsWith(part, position)) return undefined;
      position += part.length;
      continue;
    }
    const separator = (segment[index + 1] ?? "") as string;
    const isLast = index + 2 >= segment.length;
    let end = isLast ? text.length - separator.length : text.indexOf(separator, position + 1);
    for (;;) {
      if (end <= position) return undefined;
      const value = part.converter.parse(text.slice(position, end));
      if (value !== undefined) {
        values.push(value);
        break;
      }
      end = isLast ? -1 : text.indexOf(separator, end + 1);
    }
    position = end;
  }
  return values;
}

/** Whether two segments match the same texts, whatever their parameters are called. */
export function sameShape(a: Segment, b: Segment): boolean {
  const shape = (part: Segment[number]) => typeof part === "string" ? part : part.converter;
  return a.length === b.length && a.every((part, index) => shape(part) === shape(b[index]!));
}
