import type { Mention } from "../access/related.ts";
import { attributes, html, type Markup } from "./html.ts";

const ICONS = {
  home: "M4 11l8-7 8 7v9h-5v-6H9v6H4z",
  clock: "M12 3a9 9 0 100 18 9 9 0 000-18zm0 4v5l3 2",
  plus: "M12 5v14M5 12h14",
  search: "M11 4a7 7 0 100 14 7 7 0 000-14zm5 12l4 4",
  menu: "M4 7h16M4 12h16M4 17h16",
  filter: "M4 6h16M7 12h10M10 18h4",
  tray: "M4 13l3-8h10l3 8v6H4zm0 0h5l1 2h4l1-2h5",
  up: "M12 19V5m-5 5l5-5 5 5",
  down: "M12 5v14m-5-5l5 5 5-5",
  cross: "M7 7l10 10M17 7L7 17",
};

export function icon(name: keyof typeof ICONS): Markup {
  return html`
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d="${ICONS[name]}" />
    </svg>
  `;
}

export function hidden(name: string, value: unknown): Markup {
  return html`<input type="hidden" name="${name}" value="${value}">`;
}

export function checkbox(own: Parameters<typeof attributes>[0], label: unknown): Markup {
  return html`<label class="choice"><input type="checkbox" ${attributes(own)}>${label}</label>`;
}

export function linkButton(href: string, label: unknown, tone = ""): Markup {
  return html`<a class="button ${tone}" href="${href}">${label}</a>`;
}

export function link({ title, href }: Mention): Markup {
  return href ? html`<a href="${href}">${title}</a>` : html`${title}`;
}

export function emptyState(heading: string, advice: string, action?: Markup | false): Markup {
  return html`<div class="empty">${icon("tray")}<h2>${heading}</h2><p>${advice}</p>${action}</div>`;
}

/** Lets a wide table scroll, also by keyboard. */
export function scrolling(label: string, table: Markup): Markup {
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${label}">${table}</div>`;
}

export function alertBox(tone: "error" | "warning", heading: string, details?: unknown): Markup {
  return html`<div class="alert ${tone}" role="alert"><strong>${heading}</strong>${details}</div>`;
}

export function bullets(items: readonly unknown[]): Markup | false {
  return items.length > 0 && html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}
