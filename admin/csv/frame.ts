import { Buffer } from "node:buffer";
import type { Visit } from "../access/visit.ts";
import type { Resource } from "../catalog/resource.ts";
import { inSentence } from "../catalog/words.ts";
import { html, type Markup } from "../pages/html.ts";
import { hidden, scrolling } from "../pages/parts.ts";
import { page } from "../pages/shell.ts";
import type { Columns } from "./columns.ts";
import type { Sheet } from "./sheet.ts";
import type { Upload } from "./upload.ts";

/** A file that could be read. */
export interface ReadFile {
  upload: Upload;
  codePage: string | undefined;
  sheet: Sheet;
  columns: Columns;
}

/** A step of an import: one form, which carries the file once there is one. */
export function importPage(
  visit: Visit,
  resource: Resource,
  { upload, body, status }: { upload?: Upload; body: Markup; status?: number | undefined },
): Response {
  const carried = upload &&
    [
      hidden("name", upload.name),
      hidden("content", Buffer.from(upload.bytes).toString("base64url")),
    ];
  const action = visit.href(resource.name, "import");
  return page(visit, {
    title: `Import ${inSentence(resource.plural)}`,
    resource,
    status,
    body: html`
      <form class="import" method="post" action="${action}" enctype="multipart/form-data">
        ${body}${carried}
      </form>
    `,
  });
}

export function startAgainLink(visit: Visit, resource: Resource): Markup {
  return html`<a class="button" href="${
    visit.href(resource.name, "import")
  }">Choose another file</a>`;
}

export function table(label: string, headings: string[], rows: Markup[]): Markup {
  const head = headings.map((heading) => html`<th scope="col">${heading}</th>`);
  return scrolling(
    label,
    html`
      <table>
        <thead>
          <tr>${head}</tr>
        </thead>
        <tbody>${rows}</tbody>
      </table>
    `,
  );
}
