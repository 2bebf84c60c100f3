import { type Environment, SafeString } from "ventojs/core/environment.js";
import type { Token } from "ventojs/core/tokenizer.js";
import { escapeHtml } from "../escape.ts";

const CAPTURE = /^(set|default|export)\s+[\w$]+$/;
/** The method of an object that is HTML already, such as a form. JSON cannot make one. */
const MARKUP = Symbol.for("crax.markup");
const KEEPS_MARKUP = /^(safe|trim(Start|End)?(\(\))?)$/;

/** Vento's own filter prints nothing for 0 and false. */
function escape(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (typeof value === "number") return `${value}`;
  if (value === undefined || value === null) return "";
  if (value instanceof SafeString) return value.toString();
  const print = (value as { [MARKUP]?: unknown })[MARKUP];
  if (typeof print === "function") return print.call(value);
  if (value instanceof Promise) {
    value.catch(() => {});
    throw new TypeError('the value is a promise: put "await" before it');
  }
  return escapeHtml(String(value));
}

/** An empty result stays a plain string, so that it is still false in a condition. */
function asMarkup(text: unknown): unknown {
  return text === "" ? text : new SafeString(text);
}

/** JSON that can end neither a script element nor a comment. */
function toJson(value: unknown): string {
  return (JSON.stringify(value) ?? "null").replace(
    /[<>&'\u2028\u2029]/g,
    (special) => `\\u${special.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Marks text that is already escaped, which Vento would escape again when it is printed. */
function markEscapedText(tokens: Token[]): Token[] {
  const marked: Token[] = [];
  let capturing = false;
  for (const token of tokens) {
    const [type, code, position] = token;
    if (type === "filter") {
      // Any other filter may bring in text that has not been escaped.
      capturing &&= KEEPS_MARKUP.test(code);
      marked.push(/^escape(\(\))?$/.test(code) ? [type, "__escapeOnce", position] : token);
      continue;
    }
    if (capturing) marked.push(["filter", "__asMarkup", position]);
    capturing = type === "tag" && CAPTURE.test(code);
    marked.push(token);
  }
  return marked;
}

/** A Vento plugin under which every value is escaped exactly once. */
export function escapeOnce(environment: Environment): void {
  Object.assign(environment.filters, {
    escape,
    json: toJson,
    __asMarkup: asMarkup,
    __escapeOnce: (value: unknown) => asMarkup(escape(value)),
  });
  environment.tokenPreprocessors.push((_, tokens) => markEscapedText(tokens));
}
