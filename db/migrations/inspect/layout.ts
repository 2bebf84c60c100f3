import { printKey, printString } from "../files/print.ts";

/** The narrowest line width in common use; wider formatters keep the line breaks made here. */
const WIDTH = 80;

/** Source text, or a list in brackets that may be broken into lines. */
export type Code = string | {
  open: string;
  items: [label: string, code: Code][];
  close: string;
};

/** Marks source text inside data. */
export class Verbatim {
  readonly code: Code;

  constructor(code: Code) {
    this.code = code;
  }
}

export function toCode(value: unknown): Code {
  if (value instanceof Verbatim) return value.code;
  if (typeof value === "string") return printString(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value === null || typeof value !== "object") return String(value);
  if (value instanceof Date) return call("new Date", value.toISOString());
  if (value instanceof Uint8Array) return call("new Uint8Array", [...value]);
  if (Array.isArray(value)) {
    return { open: "[", items: value.map((item) => ["", toCode(item)]), close: "]" };
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const items = entries.map(([key, item]): [string, Code] => [`${printKey(key)}: `, toCode(item)]);
  return { open: "{", items, close: "}" };
}

export function call(callee: string, ...values: unknown[]): Code {
  return { open: `${callee}(`, items: values.map((value) => ["", toCode(value)]), close: ")" };
}

export function inline(code: Code): string {
  if (typeof code === "string") return code;
  const body = code.items.map(([label, item]) => label + inline(item)).join(", ");
  const space = code.open.endsWith("{") && body ? " " : "";
  return code.open + space + body + space + code.close;
}

/** A character outside ASCII may take two columns. */
export function fits(line: string): boolean {
  return line.length + (line.match(/[^ -~]/g)?.length ?? 0) <= WIDTH;
}

/** The lines of `code`, which `deno fmt` leaves as they are unless one is too long for `fits`. */
export function layOut(
  code: Code,
  { indent, before = "", after = "" }: { indent: string; before?: string; after?: string },
): string[] {
  const line = indent + before + inline(code) + after;
  if (fits(line) || typeof code === "string" || code.items.length === 0) return [line];
  const { open, items, close } = code;
  const last = items.at(-1)![1];
  if (open.endsWith("(") && typeof last !== "string" && "[{".includes(last.open)) {
    const others = items.slice(0, -1).map(([, item]) => `${inline(item)}, `).join("");
    const head = before + open + others;
    if (fits(indent + head + last.open) && last.items.length > 0) {
      return layOut(last, { indent, before: head, after: close + after });
    }
  }
  const inner = `${indent}  `;
  const lines = items.flatMap(([label, item]) => {
    const lines = layOut(item, { indent: inner, before: label, after: "," });
    return label ? guarded(lines, inner) : lines;
  });
  return [indent + before + open, ...lines, indent + close + after];
}

/** Where a formatter breaks a property's long first line depends on its width, so it is told not to. */
export function guarded(lines: string[], indent: string): string[] {
  return fits(lines[0]!) ? lines : [`${indent}// deno-fmt-ignore`, ...lines];
}

/** A property whose value is a chain of calls: on one line, or with a line for each call. */
export function layOutChain(
  [first, ...rest]: Code[],
  { indent, key }: { indent: string; key: string },
): string[] {
  const before = `${printKey(key)}: `;
  const line = `${indent}${before}${[first!, ...rest].map(inline).join("")},`;
  if (fits(line)) return [line];
  const inner = `${indent}  `;
  const head = indent + before + inline(first!) + (rest.length > 0 ? "" : ",");
  const tail = rest.flatMap((link, at) =>
    layOut(link, { indent: inner, after: at === rest.length - 1 ? "," : "" })
  );
  const start = fits(head)
    ? [head]
    : layOut(first!, { indent, before, after: rest.length > 0 ? "" : "," });
  return guarded([...start, ...tail], indent);
}
