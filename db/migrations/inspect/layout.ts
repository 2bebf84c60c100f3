import { printKey, printString } from "../files/print.ts";

/** The narrowest line width in common use; wider formatters keep the line breaks made here. */
const WIDTH = 80;

interface Brackets {
  open: string;
  items: [label: string, code: Code][];
  close: string;
}

/** Source text, or what may be broken into lines: a list in brackets, or a chain of calls. */
export type Code = string | Brackets | { chain: Code[] };

/** Marks source text inside data. */
export class Verbatim {
  readonly code: Code;

  constructor(code: Code) {
    this.code = code;
  }
}

function toCode(value: unknown): Code {
  if (value instanceof Verbatim) return value.code;
  if (typeof value === "string") return printString(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value === null || typeof value !== "object") return String(value);
  if (value instanceof Date) return call("new Date", value.toISOString());
  if (value instanceof Uint8Array) return call("new Uint8Array", [...value]);
  if (Array.isArray(value)) {
    return { open: "[", items: value.map((item) => ["", toCode(item)]), close: "]" };
  }
  return { open: "{", items: propertiesOf(value), close: "}" };
}

function propertiesOf(value: object): Brackets["items"] {
  return Object.entries(value).filter(([, item]) => item !== undefined)
    .map(([key, item]) => [`${printKey(key)}: `, toCode(item)]);
}

export function call(callee: string, ...values: unknown[]): Code {
  return { open: `${callee}(`, items: values.map((value) => ["", toCode(value)]), close: ")" };
}

function inline(code: Code): string {
  if (typeof code === "string") return code;
  if ("chain" in code) return code.chain.map(inline).join("");
  const body = code.items.map(([label, item]) => label + inline(item)).join(", ");
  const space = code.open.endsWith("{") && body ? " " : "";
  return code.open + space + body + space + code.close;
}

/** A character outside ASCII may take two columns. */
export function fits(line: string): boolean {
  return line.length + (line.match(/[^ -~]/g)?.length ?? 0) <= WIDTH;
}

interface Place {
  indent: string;
  before?: string;
  after?: string;
}

function layOutChain(chain: Code[], { indent, before, after }: Place): string[] {
  return chain.flatMap((link, at) =>
    layOut(link, {
      ...at === 0 ? { indent, before } : { indent: `${indent}  ` },
      after: at === chain.length - 1 ? after : "",
    })
  );
}

/** The lines of `code`, which `deno fmt` leaves as they are unless one is too long for `fits`. */
function layOut(code: Code, place: Place): string[] {
  const { indent, before = "", after = "" } = place;
  const line = indent + before + inline(code) + after;
  if (fits(line) || typeof code === "string") return [line];
  if ("chain" in code) return layOutChain(code.chain, place);
  const { open, items, close } = code;
  const last = items.at(-1)?.[1];
  if (last === undefined) return [line];
  // A call's last argument keeps its opening bracket on the call's line.
  if (open.endsWith("(") && typeof last !== "string" && "open" in last && last.open.length === 1) {
    const head = before + open + items.slice(0, -1).map(([, item]) => `${inline(item)}, `).join("");
    if (fits(indent + head + last.open) && last.items.length > 0) {
      return layOut(last, { indent, before: head, after: close + after });
    }
  }
  return [indent + before + open, ...layOutItems(items, `${indent}  `), indent + close + after];
}

function layOutItems(items: Brackets["items"], indent: string): string[] {
  return items.flatMap(([before, item]) => {
    const lines = layOut(item, { indent, before, after: "," });
    return before ? guarded(lines, indent) : lines;
  });
}

/** Where a formatter breaks a long first line depends on its width, so it is told not to. */
export function guarded(lines: string[], indent: string): string[] {
  return fits(lines[0]!) ? lines : [`${indent}// deno-fmt-ignore`, ...lines];
}

/** The lines between the braces of an object. */
export function layOutProperties(value: object, indent: string): string[] {
  return layOutItems(propertiesOf(value), indent);
}
