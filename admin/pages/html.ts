/** The mark of HTML that is safe to print, which the fields of a form also have. */
const MARKUP = Symbol.for("crax.markup");

export class Markup {
  readonly #html: string;

  constructor(html: string) {
    this.#html = html;
  }

  toString(): string {
    return this.#html;
  }

  [MARKUP](): string {
    return this.#html;
  }
}

function print(value: unknown): string {
  if (value === undefined || value === null || value === false) return "";
  if (Array.isArray(value)) return value.map(print).join("");
  if (typeof value === "object" && MARKUP in value) return String(value);
  return String(value).replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`);
}

/** Escapes each value, joins lists, and prints nothing for false, null and undefined. */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Markup {
  return new Markup(strings.reduce((text, part, index) => text + print(values[index - 1]) + part));
}

/** Attributes with a space before each. `true` is the bare name; false and undefined are left out. */
export function attributes(given: Record<string, string | number | boolean | undefined>): Markup {
  const printed = Object.entries(given).map(([name, value]) => {
    if (value === undefined || value === false) return "";
    return value === true ? ` ${name}` : ` ${name}="${print(value)}"`;
  });
  return new Markup(printed.join(""));
}
