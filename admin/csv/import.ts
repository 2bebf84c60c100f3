import { demand, may } from "../access/permit.ts";
import { Refusal } from "../access/refusal.ts";
import type { Visit } from "../access/visit.ts";
import { type Resource, writableFields } from "../catalog/resource.ts";
import { redirectWith } from "../pages/notice.ts";
import { readColumns } from "./columns.ts";
import { decode } from "./decode.ts";
import { previewPage, tally } from "./preview-page.ts";
import { questionsPage } from "./questions-page.ts";
import { runImport } from "./run.ts";
import { readSheet } from "./sheet.ts";
import { Unreadable } from "./unreadable.ts";
import { readUpload, TooLarge } from "./upload.ts";
import { uploadPage } from "./upload-page.ts";
import { styleOf } from "./write-cell.ts";

async function receive(visit: Visit, resource: Resource): Promise<Response> {
  const { csv } = visit.site;
  const upload = await readUpload(visit.request, csv);
  const { input } = upload;
  const { text, codePage } = decode(upload.bytes, input("encoding"));
  const sheet = readSheet(text, resource.fields, csv.rows);
  const writable = [...writableFields(resource, "add"), ...writableFields(resource, "change")];
  const used = sheet.fields.filter((field) =>
    writable.includes(field) || resource.key.includes(field.name)
  );
  const columns = readColumns(sheet, used, { exportSeparator: csv.separator, input });
  const file = { upload, codePage, sheet, columns };
  if ([...columns.values()].some(({ doubt, settled }) => doubt && !settled)) {
    return questionsPage(visit, resource, file);
  }
  const run = await runImport(visit, resource, {
    source: { sheet, columns, style: styleOf(visit) },
    seen: input("apply") === undefined ? undefined : (input("seen") ?? "").split("."),
  });
  if (!run.isApplied) return previewPage(visit, resource, { file, run });
  const { add, change, same } = tally(run);
  return redirectWith(
    visit,
    may(visit, resource, "view") ? visit.href(resource.name, "") : visit.href(""),
    `Imported: ${add} added, ${change} changed, ${same} unchanged.`,
  );
}

/** The steps of an import: the file, any questions about it, the preview, and the writing. */
export async function importCsv(visit: Visit, resource: Resource): Promise<Response> {
  if (!may(visit, resource, "change")) demand(visit, resource, "add");
  if (visit.request.method !== "POST") return uploadPage(visit, resource);
  try {
    return await receive(visit, resource);
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof Refusal)) throw error;
    const status = error instanceof TooLarge ? 413 : 422;
    return uploadPage(visit, resource, { problem: error.message, status });
  }
}
