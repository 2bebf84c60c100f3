import type { Mentions } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import type { AdminField } from "../catalog/resource.ts";
import { localTime } from "../catalog/times.ts";
import { shorten } from "../catalog/titles.ts";
import { toWire, valueText } from "../catalog/values.ts";
import { html, Markup } from "./html.ts";
import { link } from "./parts.ts";

export const NOTHING: Markup = html`<span class="muted">—</span>`;

/** How many colours the styles have for telling choices apart. */
const HUES = 4;

interface Shown {
  value: unknown;
  mentions?: Mentions | undefined;
  /** The most characters to show. */
  most?: number;
}

function textOf(value: unknown, field: AdminField | undefined): string {
  if (value instanceof Uint8Array) return `${value.length.toLocaleString("en")} bytes`;
  if (Array.isArray(value) && field?.kind !== "json") return value.map(valueText).join(", ");
  const isData = field?.kind === "json" || typeof value === "object";
  return isData ? JSON.stringify(value, (_, inner) => toWire(inner)) : String(value);
}

/** A value for reading. Without a field, it is a computed one. */
export function showValue(
  visit: Visit,
  field: AdminField | undefined,
  { value, mentions, most = Infinity }: Shown,
): Markup {
  if (value === null || value === undefined || value === "") return NOTHING;
  if (value instanceof Markup) return value;
  const mentioned = mentions?.get(valueText(value));
  if (mentioned) return link(mentioned);
  const choice = field?.choices?.get(valueText(value));
  if (choice !== undefined) {
    const hue = [...field!.choices!.keys()].indexOf(valueText(value)) % HUES;
    return html`<span class="badge hue hue-${hue}">${choice}</span>`;
  }
  if (typeof value === "boolean" && field?.kind !== "json") {
    return html`<span class="badge${value && " good"}">${value ? "Yes" : "No"}</span>`;
  }
  if (value instanceof Date) {
    const text = localTime(value, visit.site.timeZone).replace(/:00$/, "");
    return html`<time datetime="${value.toJSON()}">${text}</time>`;
  }
  const text = shorten(textOf(value, field), most);
  return field?.kind === "json" ? html`<code>${text}</code>` : html`${text}`;
}
