import type { Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";
import { inSentence } from "../catalog/words.ts";
import { html } from "../pages/html.ts";
import { alertBox } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";

/** For a form whose row was deleted meanwhile: shows what was typed, so that it can be copied. */
export function gonePage(visit: Visit, resource: Resource, sent: FormData): Response {
  const typed = resource.fields.flatMap(({ name, label }) => {
    const text = sent.get(name);
    if (typeof text !== "string" || !text) return [];
    return html`
      <dl class="field fixed">
        <dt>${label}</dt>
        <dd>${text}</dd>
      </dl>
    `;
  });
  const heading = `There is no such ${inSentence(resource.label)}. It may have been deleted.`;
  const advice = html`<p>Nothing was saved. This is what your form held.</p>`;
  const card = typed.length > 0 && html`
    <div class="card">
      <div class="card-body">${typed}</div>
    </div>
  `;
  const body = html`<div class="editor">${
    alertBox("warning", heading, card && advice)
  }${card}</div>`;
  return page(visit, { title: "Not found", resource, body, status: 404 });
}
