import { may } from "../access/permit.ts";
import { mention } from "../access/related.ts";
import { titleOf } from "../catalog/titles.ts";
import { valueText } from "../catalog/values.ts";
import { inSentence } from "../catalog/words.ts";
import { backToList } from "../pages/back-to-list.ts";
import { attributes, html, type Markup } from "../pages/html.ts";
import { checkbox, hidden, icon, link, linkButton } from "../pages/parts.ts";
import { printSlot } from "./print-slot.ts";
import { deleteName } from "./save.ts";
import { everySheet, type InlineSheets, rowsName, type Sheet, type Slot } from "./sheets.ts";
import { type Fingerprints, SEEN } from "./versions.ts";
import type { View } from "./view.ts";

function card(heading: string, content: unknown, aside?: Markup | false): Markup {
  const head = heading && html`<div class="card-head"><h2>${heading}</h2>${aside}</div>`;
  return html`<section class="card">${head}${content}</section>`;
}

function grid(view: View, sheet: Sheet, slots: readonly Slot[]): Markup {
  return html`<div class="grid">${slots.map((slot) => printSlot(view, sheet, slot))}</div>`;
}

function groupsOf(
  { resource: { options: { fields } }, slots }: Sheet,
): [string, readonly Slot[]][] {
  if (fields && !Array.isArray(fields)) {
    return Object.entries(fields as Record<string, string[]>).map((
      [heading, names],
    ) => [heading, slots.filter(({ name }) => names.includes(name))]);
  }
  if (fields) return [["", slots]];
  // The key and the timestamps follow what can be edited.
  return [["", slots.toSorted((a, b) => +b.isEditable - +a.isEditable)]];
}

function inlineRow(view: View, { inline }: InlineSheets, sheet: Sheet): Markup {
  const { resource, row } = sheet;
  const name = deleteName(sheet);
  const title = row ? titleOf(resource, row) : `New ${inSentence(resource.label)}`;
  const remove = sheet.isDeletable &&
    checkbox({ name, "checked": view.sent?.has(name), "aria-label": `Delete ${title}` }, "Delete");
  return html`
    <div class="inline-row" role="group" aria-label="${title}">
      ${hidden(rowsName(inline), sheet.id)}
      <div class="inline-head">
        <h3>${row ? link(mention(view.visit, resource, row)) : title}</h3>
        ${remove}
      </div>
      ${grid(view, sheet, sheet.slots)}
    </div>
  `;
}

function inlineCard(view: View, children: InlineSheets, index: number): Markup {
  const { inline: { name, relation: { source, fields, to } }, sheets, hasMore, mayAdd } = children;
  const { visit, sheets: { main } } = view;
  const plural = inSentence(source.plural);
  const filter = new URLSearchParams(
    fields.map((field, at) => [`f.${field}`, valueText(main.row?.[to[at]!])]),
  );
  const all = hasMore &&
    html`<a href="${visit.href(source.name, "")}?${filter}">See all its ${plural}</a>`;
  const label = [icon("plus"), `Add another ${inSentence(source.label)}`];
  const more = mayAdd && html`
    <div class="card-foot" id="inline-${index}">
      <button class="button" name="_more" value="${name}" formnovalidate
        formaction="${visit.url.search}#inline-${index}">${label}</button>
    </div>
  `;
  const rows = sheets.length
    ? sheets.map((sheet) => inlineRow(view, children, sheet))
    : html`<p class="card-body muted">It has no ${plural}.</p>`;
  return card(source.plural, [rows, more], all);
}

export function printForm(view: View, seen: Fingerprints): Markup {
  const { visit, sheets: { main, inlines } } = view;
  const { resource } = main;
  const cards = [
    groupsOf(main).filter(([, slots]) => slots.length).map(([heading, slots]) =>
      card(heading, html`<div class="card-body">${grid(view, main, slots)}</div>`)
    ),
    inlines.map((children, index) => inlineCard(view, children, index)),
  ];
  const slots = everySheet(view.sheets).flatMap(({ slots }) => slots);
  const isOpen = main.isEditable && (!main.row || slots.some(({ isEditable }) => isEditable));
  if (!isOpen) return html`<div class="editor">${cards}</div>`;
  const hasFiles = slots.some(({ field, isList }) => field ? field.kind === "bytes" : !isList);
  const then = (value: string, label: string) =>
    html`<button class="button" name="_then" value="${value}">${label}</button>`;
  const encoding = attributes({ enctype: hasFiles && "multipart/form-data" });
  // Enter presses a form's first button, which would otherwise be that of a search.
  return html`
    <form class="editor" method="post" ${encoding}>
      <button class="unseen" tabindex="-1" aria-hidden="true"></button>
      ${hidden(SEEN, JSON.stringify(seen))}
      ${cards}
      <div class="form-actions pinned">
        <button class="button primary">Save</button>
        ${may(visit, resource, "view") && then("stay", "Save and keep editing")}
        ${!main.row && then("add", "Save and add another")}
        ${linkButton(backToList(visit, resource), "Cancel", "quiet")}
      </div>
    </form>
  `;
}
