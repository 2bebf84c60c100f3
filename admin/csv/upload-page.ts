import type { ColumnKind } from "@crax/db";
import type { Visit } from "../access/visit.ts";
import { type AdminField, type Resource, writableFields } from "../catalog/resource.ts";
import { html } from "../pages/html.ts";
import { importPage, table } from "./frame.ts";
import { shortened } from "./unreadable.ts";
import { sizeInWords } from "./upload.ts";

const CONTENTS: { [Kind in ColumnKind]?: string } = {
  integer: "A whole number",
  bigint: "A whole number",
  float: "A number",
  decimal: "A number",
  boolean: "True or false",
  date: "A date, such as 2026-12-31",
  time: "A time, such as 09:30",
  uuid: "A UUID",
  json: "JSON",
  array: "A list in JSON",
  bytes: "Bytes in base64",
};

function contentOf({ kind, column, reference }: AdminField, timeZone: string): string {
  if (reference) return `The ${reference.to} of a row in ${reference.target.plural}`;
  if (column.autoIncrement) return "The row to change, or nothing to add one";
  if (column.values) return shortened(`One of: ${column.values.join(", ")}`);
  if (kind === "datetime") return `A time, such as 2026-12-31 09:30 (${timeZone})`;
  return CONTENTS[kind] ?? (column.length ? `Text of up to ${column.length} characters` : "Text");
}

export function uploadPage(
  visit: Visit,
  resource: Resource,
  { problem, status }: { problem?: string; status?: number } = {},
): Response {
  const { csv, timeZone } = visit.site;
  const writable = writableFields(resource, "add");
  const columns = resource.fields
    .filter((field) => writable.includes(field) || resource.key.includes(field.name))
    .map((field) =>
      html`
        <tr>
          <td><code>${field.name}</code></td>
          <td>${contentOf(field, timeZone)}</td>
        </tr>
      `
    );
  const limits = `${sizeInWords(csv.fileSize)} and ${csv.rows.toLocaleString("en")} rows`;
  const body = html`
    ${problem && html`<p class="alert error" role="alert">${problem}</p>`}
    <div class="card">
      <div class="card-body">
        <div class="field">
          <label for="file">CSV file</label>
          <input type="file" id="file" name="file" accept=".csv,.tsv,.txt,text/csv" required
            aria-describedby="file-help">
          <p class="help"
            id="file-help">At most ${limits}. Nothing is saved until you have seen the preview.</p>
        </div>
        <div class="form-actions"><button class="button primary">Preview</button></div>
      </div>
    </div>
    <section class="card">
      <div class="card-head"><h2>Columns</h2></div>
      <p class="card-body muted">A row changes the stored row with the same ${resource.key.join(
        " and ",
      )}, or else is added. A column that you leave out keeps its values.</p>
      ${table("Columns", ["Header", "Content"], columns)}
    </section>
  `;
  return importPage(visit, resource, { body, status });
}
