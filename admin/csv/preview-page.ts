import type { Visit } from "../access/visit.ts";
import type { AdminField, Resource, Row } from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { html, type Markup } from "../pages/html.ts";
import { importPage, type ReadFile, startAgainLink, table } from "./frame.ts";
import { questions } from "./questions-page.ts";
import type { Outcome, Run } from "./run.ts";
import { shortened } from "./unreadable.ts";
import { type Style, styleOf, valueText } from "./write-cell.ts";

const BADGES = {
  error: html`<span class="badge bad">Error</span>`,
  add: html`<span class="badge good">Add</span>`,
  change: html`<span class="badge warn">Change</span>`,
  same: html`<span class="badge">Unchanged</span>`,
};

export function tally({ outcomes }: Run): Record<Outcome["result"], number> {
  const counts = { error: 0, add: 0, change: 0, same: 0 };
  for (const { result } of outcomes) counts[result]++;
  return counts;
}

function rows(count: number): string {
  return count === 1 ? "1 row" : `${count.toLocaleString("en")} rows`;
}

function changes({ fields }: Resource, outcome: Outcome, style: Style): Markup[] {
  const { stored, saved, changed = [] } = outcome;
  const show = ({ name, column }: AdminField, row: Row) =>
    shortened(valueText(column, row[name], style)) ||
    html`<i>${row[name] === null ? "none" : "empty"}</i>`;
  return fields.filter(({ name }) => changed.includes(name)).map((field) => {
    const before = stored && html`
      <del>${show(field, stored)}</del> →
    `;
    return html`<li><span class="muted">${field.label}:</span> ${before}${
      show(field, saved!)
    }</li>`;
  });
}

function warnings({ sheet }: ReadFile, { outcomes }: Run): string[] {
  const skipped = new Set(outcomes.flatMap(({ skipped }) => skipped.map(({ label }) => label)));
  const short = sheet.rows.filter(({ cells }) => cells.size < sheet.fields.length);
  const lists: [string, string[]][] = [
    ["Unknown columns are left out", sheet.ignored],
    ["Read-only columns are left out", [...skipped]],
    [
      "Rows that end early, and set only the columns that they have",
      short.map((r) => `${r.number}`),
    ],
  ];
  return lists.filter(([, items]) => items.length).map(([what, items]) =>
    `${what}: ${items.slice(0, 20).join(", ")}${items.length > 20 ? " and more" : ""}.`
  );
}

function verdict(run: Run): { alert: Markup | undefined; status: number } {
  const { error, add, change } = tally(run);
  const say = (kind: string, text: string) =>
    html`<p class="alert ${kind}" role="alert">${text}</p>`;
  if (run.stale.size) {
    const text = `Nothing was imported: ${rows(run.stale.size)} changed since the preview. ` +
      "This is what the file would do to them as they are now.";
    return { alert: say("error", text), status: 409 };
  }
  if (error) {
    const text = `${rows(error)} cannot be imported, so none will be. Mend the file and try again.`;
    return { alert: say("error", text), status: 422 };
  }
  const isIdle = add + change === 0;
  return { alert: isIdle ? say("success", "The file changes nothing.") : undefined, status: 200 };
}

export function previewPage(
  visit: Visit,
  resource: Resource,
  { file, run }: { file: ReadFile; run: Run },
): Response {
  const { error, add, change, same } = tally(run);
  const style = styleOf(visit);
  const urgency = ({ result, number }: Outcome) =>
    result === "error" ? 0 : run.stale.has(number) ? 1 : result === "same" ? 3 : 2;
  const lines = run.outcomes.toSorted((a, b) => urgency(a) - urgency(b)).map((outcome) => {
    const { number, result, stored, problems } = outcome;
    const stale = run.stale.has(number) && html`
      <span class="badge bad">Not as previewed</span>
    `;
    const title = stored && html`<strong>${titleOf(resource, stored)}</strong>`;
    const items = [
      ...problems.map((text) => html`<li>${text}</li>`),
      ...changes(resource, outcome, style),
    ];
    const details = items.length > 0 && html`<ul class="${result}">${items}</ul>`;
    return html`
      <tr>
        <td>${number}</td>
        <td>${BADGES[result]}${stale}</td>
        <td>${title}${details}</td>
      </tr>
    `;
  });
  const asked = questions(file);
  const { alert, status } = verdict(run);
  const apply = !error && add + change > 0 && html`
    <input type="hidden" name="seen" value="${run.marks.join(".")}">
    <button class="button primary" name="apply" value="1">Import ${rows(add + change)}</button>
  `;
  const body = html`
    ${alert}
    ${warnings(file, run).map((text) => html`<p class="alert warning">${text}</p>`)}
    ${asked.length > 0 && html`
      <section class="card">
        <div class="card-head">
          <h2>How the file is read</h2>
        </div>
        <div class="card-body">
          ${asked}
          <div class="form-actions"><button class="button">Preview again</button></div>
        </div>
      </section>
    `}
    <section class="card">
      <div class="card-head"><h2>Preview of ${file.upload.name}</h2></div>
      <div class="card-body">
        <p>${add} to add, ${change} to change, ${same} unchanged${error > 0 &&
          `, ${error} in error`}.</p>
        <div class="form-actions">${apply}${startAgainLink(visit, resource)}</div>
      </div>
      ${table("Result of each row", ["Row", "Result", "Details"], lines)}
    </section>
  `;
  return importPage(visit, resource, { upload: file.upload, body, status });
}
