import type { FormAttributes, FormMarkup } from "./types.ts";

/** Templates print an object that has this method without escaping it. */
export const MARKUP: unique symbol = Symbol.for("crax.markup");

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export function escape(text: string): string {
  return text.replace(/[&<>"']/g, (special) => ENTITIES[special]!);
}

export function markup(html: string): FormMarkup {
  const print = () => html;
  return { toString: print, [MARKUP]: print } as FormMarkup;
}

/** An element. `content` is HTML; without it the element has no end tag. */
export function element(name: string, attributes: FormAttributes, content?: string): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    if (!/^[\w:@.-]+$/.test(key)) {
      throw new TypeError(`Cannot print form: "${key}" is no attribute`);
    }
    tag += value === true ? ` ${key}` : ` ${key}="${escape(String(value))}"`;
  }
  return content === undefined ? `${tag}>` : `${tag}>${content}</${name}>`;
}

export function hidden(name: string, value: string): string {
  return element("input", { type: "hidden", name, value });
}
