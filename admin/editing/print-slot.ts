import { rowHref } from "../access/related.ts";
import { valueText } from "../catalog/values.ts";
import { attributes, html, type Markup } from "../pages/html.ts";
import { checkbox } from "../pages/parts.ts";
import { picker, searchName } from "../pages/picker.ts";
import { NOTHING, showValue } from "../pages/show-value.ts";
import type { AdminChoice } from "../types.ts";
import { clearName } from "./form.ts";
import { MOST_LINKS, type Sheet, type Slot } from "./sheets.ts";
import { subjectOf, type View } from "./view.ts";

/** A slot's value for reading. */
export function showSlot({ visit, mentions }: View, slot: Slot, value: unknown): Markup {
  const known = mentions.get(subjectOf(slot));
  if (typeof value === "symbol") return html`Text that is not JSON`;
  if (value instanceof Blob) return html`A new file`;
  if (slot.set) {
    const ticked = slot.set.choices.filter((choice) => (value as unknown[]).includes(choice.value));
    const labels = ticked.map(({ group, label }) => group ? `${group}: ${label}` : label);
    return showValue(visit, undefined, { value: labels.join(", ") });
  }
  if (!slot.many) return showValue(visit, slot.field, { value, mentions: known });
  const shown = (value as unknown[]).map((key, index) =>
    html`${index > 0 && ", "}${showValue(visit, undefined, { value: key, mentions: known })}`
  );
  return shown.length ? html`${shown}` : NOTHING;
}

function download({ visit }: View, { resource, row }: Sheet, { name, stored }: Slot) {
  if (!(stored instanceof Uint8Array)) return undefined;
  const href = `${rowHref(visit, resource, row!, "file")}?field=${encodeURIComponent(name)}`;
  return html`<a href="${href}">Download (${stored.length.toLocaleString("en")} bytes)</a>`;
}

function notesOf(id: string, help: string | undefined, errors: readonly string[] = []): Markup {
  const items = errors.map((each) => html`<li>${each}</li>`);
  const list = items.length > 0 && html`<ul class="errors">${items}</ul>`;
  return html`<div id="${id}-notes">${help && html`<p class="help">${help}</p>`}${list}</div>`;
}

function printSet(view: View, slot: Slot, id: string): Markup {
  const { label, help, choices } = slot.set!;
  const ticked = view.valueOf(slot) as string[];
  const box = ({ value, label }: AdminChoice) =>
    checkbox({ name: slot.input, value, checked: ticked.includes(value) }, label);
  const lines = [...Map.groupBy(choices, ({ group }) => group)].map(([group, boxes]) =>
    html`
      <div class="boxes" ${attributes({ "role": group && "group", "aria-label": group })}>${group &&
        html`<span>${group}</span>`}<div>${boxes.map(box)}</div></div>
    `
  );
  return html`<fieldset class="field checkboxes" aria-describedby="${id}-notes"><legend>${label}</legend>
    ${lines.length ? lines : html`<p class="muted">There is nothing to choose from.</p>`}
    ${notesOf(id, help, view.errors[slot.input])}</fieldset>`;
}

function printReference(view: View, sheet: Sheet, slot: Slot): Markup {
  const { input: name, many } = slot;
  const { label } = subjectOf(slot);
  const printed = many ? undefined : view.formOf(slot).fields[name]!;
  const id = printed?.id ?? `many-${sheet.slots.indexOf(slot)}`;
  const errors = view.errors[name] ?? [];
  const known = view.mentions.get(subjectOf(slot));
  const texts = [view.valueOf(slot)].flat().map(valueText).filter(Boolean);
  const options = view.options.get(name);
  const isCut = many && (slot.stored as unknown[]).length === MOST_LINKS;
  const help = isCut
    ? `Only the first ${MOST_LINKS} are shown. The others stay.`
    : (many ?? printed)!.help;
  const control = {
    "required": printed?.required && !sheet.prefix,
    "aria-invalid": errors.length > 0 && "true",
    "aria-describedby": Boolean(help || errors.length) && `${id}-notes`,
  };
  const choice = !options
    ? html`<input${attributes({ name, id, value: texts[0], ...control })}>`
    : picker(view.visit, {
      name,
      id,
      label,
      source: [sheet.resource, slot.name],
      chosen: new Map(texts.map((text) => [text, known?.get(text)?.title ?? text])),
      options,
      search: String(view.sent?.get(searchName(name)) ?? ""),
      isMultiple: many !== undefined,
      control,
    });
  const notes = notesOf(id, help, errors);
  if (many) {
    return html`
      <fieldset class="field checkboxes"
        id="${id}"><legend>${label}</legend>${choice}${notes}</fieldset>
    `;
  }
  const mark = printed!.required && html`
    <span class="required" aria-hidden="true">*</span>
  `;
  const href = known?.get(texts[0]!)?.href;
  const open = href && html`<a class="open" href="${href}" aria-label="Open ${label}">Open</a>`;
  return html`
    <div
      class="field reference"><label for="${id}">${label}${mark}</label>${choice}${open}${notes}</div>
  `;
}

export function printSlot(view: View, sheet: Sheet, slot: Slot): Markup {
  const file = download(view, sheet, slot);
  if (!slot.isEditable) {
    const isLong = slot.isList || /text|json/.test(slot.field?.kind ?? "");
    return html`
      <dl class="field fixed${isLong && " textarea"}">
        <dt>${subjectOf(slot).label}</dt>
        <dd>${file ?? showSlot(view, slot, slot.stored)}</dd>
      </dl>
    `;
  }
  if (slot.set) return printSet(view, slot, `set-${sheet.slots.indexOf(slot)}`);
  if (subjectOf(slot)?.reference) return printReference(view, sheet, slot);
  const printed = view.formOf(slot).fields[slot.input];
  if (!file) return html`${printed}`;
  const name = clearName(slot);
  const clear = slot.field!.column.nullable &&
    checkbox({ name, checked: view.sent?.has(name) }, "Remove the file");
  return html`<div>${printed}<p class="stored-file">${file}${clear}</p></div>`;
}
