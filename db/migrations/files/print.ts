/** The narrowest line width in common use; wider formatters keep the line breaks made here. */
const WIDTH = 80;

export function printString(text: string): string {
  const json = JSON.stringify(text).replace(
    /[\u007f-\u00a0\u1680\u180e\u2000-\u200f\u2028-\u202f\u205f-\u206f\u3000\ufeff]/g,
    (unseen) => `\\u${unseen.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  if (text.split('"').length <= text.split("'").length) return json;
  const body = json.slice(1, -1).replace(
    /\\.|'/g,
    (s) => s === '\\"' ? '"' : s === "'" ? "\\'" : s,
  );
  return `'${body}'`;
}

export function printKey(key: string): string {
  if (key === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : printString(key);
}

function members(value: object): [label: string, value: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ["", item]);
  return Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => [`${printKey(key)}: `, item]);
}

export function printInline(value: unknown): string {
  if (typeof value === "string") return printString(value);
  if (value === null || typeof value !== "object") return String(value);
  const body = members(value).map(([label, item]) => label + printInline(item)).join(", ");
  if (Array.isArray(value)) return `[${body}]`;
  return body ? `{ ${body} }` : "{}";
}

/** Plain data as source text that `deno fmt` leaves as it is. */
export function printBlock(value: object, indent = ""): string {
  const inner = `${indent}  `;
  const lines = members(value).map(([label, item]) => {
    const line = `${inner}${label}${printInline(item)},`;
    const width = line.length + (line.match(/[^ -~]/g)?.length ?? 0);
    if (width <= WIDTH) return line;
    if (item !== null && typeof item === "object" && members(item).length > 0) {
      return `${inner}${label}${printBlock(item, inner)},`;
    }
    // Where a formatter puts a long string depends on its line width.
    return label ? `${inner}// deno-fmt-ignore\n${line}` : line;
  });
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return `${open}\n${lines.join("\n")}\n${indent}${close}`;
}
