import type { Visit } from "../access/visit.ts";
import type { AdminField, Resource } from "../catalog/resource.ts";
import { html, type Markup } from "../pages/html.ts";
import { answerName, holdsDates } from "./columns.ts";
import { dateInWords } from "./dates.ts";
import { CODE_PAGES } from "./decode.ts";
import { importPage, type ReadFile, startAgainLink } from "./frame.ts";
import type { Doubt } from "./notation.ts";
import { shortened } from "./unreadable.ts";

function numberInWords(value: string): string {
  const [whole, fraction] = value.split(".");
  return fraction ? `${whole} and ${Number(fraction)} thousandths` : value;
}

function question(field: AdminField, { text, choices }: Doubt, settled?: string): Markup {
  const inWords = holdsDates(field) ? dateInWords : numberInWords;
  if (choices.length === 1) {
    return html`
      <p>${field.label}: “${shortened(text)}” is read as ${inWords(
        choices[0]!.value,
      )}, since only that fits the rest of the column.</p>
    `;
  }
  const options = choices.map(({ label, value }) =>
    html`
      <label class="choice">
        <input type="radio" name="${answerName(
          field,
        )}" value="${label}" required ${label === settled && "checked"}>
        <span>${inWords(value)} <span class="muted">(${label.toLowerCase()})</span></span>
      </label>
    `
  );
  return html`
    <fieldset class="field">
      <legend>${field.label}: what does “${shortened(text)}” mean?</legend>
      ${options}
    </fieldset>
  `;
}

function codePageChoice(chosen: string): Markup {
  const options = [...CODE_PAGES].map(([name, label]) =>
    html`<option value="${name}" ${name === chosen && "selected"}>${label}</option>`
  );
  return html`
    <div class="field">
      <label for="encoding">Encoding</label>
      <select id="encoding" name="encoding" aria-describedby="encoding-help">${options}</select>
      <p class="help"
        id="encoding-help">The file does not say. If letters look wrong in the preview, choose another.</p>
    </div>
  `;
}

/** All that the file leaves open, with the answers so far. */
export function questions({ columns, codePage }: ReadFile): Markup[] {
  return [
    ...[...columns].flatMap(([field, { doubt, settled }]) =>
      doubt ? [question(field, doubt, settled)] : []
    ),
    ...codePage ? [codePageChoice(codePage)] : [],
  ];
}

export function questionsPage(visit: Visit, resource: Resource, file: ReadFile): Response {
  const body = html`
    <section class="card">
      <div class="card-head">
        <h2>${file.upload.name} can be read in more than one way</h2>
      </div>
      <div class="card-body">
        ${questions(file)}
        <div class="form-actions">
          <button class="button primary">Preview</button>
          ${startAgainLink(visit, resource)}
        </div>
      </div>
    </section>
  `;
  return importPage(visit, resource, { upload: file.upload, body });
}
