import { titleOf } from "../catalog/titles.ts";
import { humanize, inSentence } from "../catalog/words.ts";
import { html, type Markup } from "../pages/html.ts";
import { alertBox, scrolling } from "../pages/parts.ts";
import { showSlot } from "./print-slot.ts";
import type { Comparison } from "./versions.ts";
import { subjectOf, type View } from "./view.ts";

/** What was typed into rows that have since been deleted, so that it is not lost. */
function orphans({ sheets, sent }: View): Markup[] {
  return sheets.inlines.flatMap(({ inline: { name, relation: { source } }, gone }) =>
    gone.map((id) => {
      const prefix = `${name}:${id}:`;
      const typed = [...sent!].filter(([input, value]) => input.startsWith(prefix) && value)
        .map(([input, value]) => `${humanize(input.slice(prefix.length))}: ${value}`);
      return html`
        <tr>
          <th scope="row">${source.label} ${id}</th>
          <td>Deleted</td>
          <td>${typed.join("\n")}</td>
        </tr>
      `;
    })
  );
}

/** Both versions of everything that someone else changed while the form was open. */
export function printConflict(view: View, { conflicts, typed }: Comparison): Markup {
  const rows = conflicts.map(({ sheet: { resource, row, prefix }, slot }) => {
    const note = !typed.has(slot.input) && html`
      <span class="badge">not changed by you</span>
    `;
    return html`
      <tr>
        <th scope="row">${prefix && `${titleOf(resource, row!)}: `}${subjectOf(slot).label}</th>
        <td>${showSlot(view, slot, slot.stored)}</td>
        <td>${showSlot(view, slot, view.values[slot.input])}${note}</td>
      </tr>
    `;
  });
  const table = html`
    <table class="changes">
      <thead>
        <tr>
          <th scope="col">Field</th>
          <th scope="col">Saved now</th>
          <th scope="col">In your form</th>
        </tr>
      </thead>
      <tbody>${rows}${orphans(view)}</tbody>
    </table>
  `;
  const subject = inSentence(view.sheets.main.resource.label);
  const advice =
    html`<p>Nothing of yours was saved. The form below keeps what you typed, and has their
    values in the fields that you left alone. Check it, then save again.</p>`;
  return html`${
    alertBox("warning", `Someone else changed this ${subject} while you were editing.`, advice)
  }
    <div class="card">${scrolling("Both versions", table)}</div>`;
}
