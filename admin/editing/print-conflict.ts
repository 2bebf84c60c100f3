import { titleOf } from "../catalog/titles.ts";
import { humanize, inSentence } from "../catalog/words.ts";
import { changeLine, changeTable } from "../pages/change-table.ts";
import { html, type Markup } from "../pages/html.ts";
import { alertBox, scrolling } from "../pages/parts.ts";
import { showSlot } from "./print-slot.ts";
import type { Comparison } from "./versions.ts";
import { subjectOf, type View } from "./view.ts";

const UNTOUCHED = html`<span class="badge aside">not changed by you</span>`;

/** What was typed into rows that have since been deleted, so that it is not lost. */
function orphans({ sheets, sent }: View): Markup[] {
  return sheets.inlines.flatMap(({ inline: { name, relation: { source } }, gone }) =>
    gone.map((id) => {
      const prefix = `${name}:${id}:`;
      const typed = [...sent!].filter(([input, value]) => input.startsWith(prefix) && value)
        .map(([input, value]) => `${humanize(input.slice(prefix.length))}: ${value}`);
      return changeLine(`${source.label} ${id}`, ["Deleted", typed.join("\n")]);
    })
  );
}

/** Both versions of everything that someone else changed while the form was open. */
export function printConflict(view: View, { conflicts, typed }: Comparison): Markup {
  const rows = conflicts.map(({ sheet: { resource, row, prefix }, slot }) => {
    const label = `${prefix && `${titleOf(resource, row!)}: `}${subjectOf(slot).label}`;
    const theirs = showSlot(view, slot, slot.stored);
    const mine = showSlot(view, slot, view.values[slot.input]);
    return changeLine(label, [theirs, typed.has(slot.input) ? mine : [mine, UNTOUCHED]]);
  });
  const table = changeTable(["Saved now", "In your form"], [...rows, ...orphans(view)]);
  const subject = inSentence(view.sheets.main.resource.label);
  const advice =
    html`<p>Nothing of yours was saved. The form below keeps what you typed, and has their
    values in the fields that you left alone. Check it, then save again.</p>`;
  return html`${
    alertBox("warning", `Someone else changed this ${subject} while you were editing.`, advice)
  }
    <div class="card">${scrolling("Both versions", table)}</div>`;
}
