import { stream } from "@crax/responses";
import { stringify } from "csv-stringify/sync";
import type { Visit } from "../access/visit.ts";
import type { Query, Resource } from "../catalog/resource.ts";
import { listQuery } from "../lists/list-query.ts";
import { type Style, styleOf, writeCell } from "./write-cell.ts";

const CHUNK_CHARACTERS = 65_536;

/** Empty text, to tell it from null; outer spaces, which an import trims; any likely separator. */
const NEEDS_QUOTES = /^$|^\s|\s$|[,;\t\r\n]/;

async function* chunks({ fields }: Resource, query: Query, style: Style): AsyncGenerator<string> {
  const print = (records: (string | null)[][]) =>
    stringify(records, {
      delimiter: style.separator,
      record_delimiter: "\r\n",
      quoted_match: NEEDS_QUOTES,
    });
  // Without the byte-order mark, Excel reads the file in the computer's code page.
  yield `\ufeff${print([fields.map(({ name }) => name)])}`;
  let records = [], size = 0;
  for await (const row of query.stream()) {
    const cells = fields.map(({ name, column }) => writeCell(column, row[name], style));
    records.push(cells);
    for (const cell of cells) size += 1 + (cell?.length ?? 0);
    if (size < CHUNK_CHARACTERS) continue;
    yield print(records);
    records = [], size = 0;
  }
  yield print(records);
}

/** The rows that the list's URL finds, in its order, read as fast as the client takes them. */
export async function exportCsv(visit: Visit, resource: Resource): Promise<Response> {
  const query = await listQuery(visit, resource);
  const name = encodeURIComponent(resource.name);
  return stream(chunks(resource, query, styleOf(visit)), {
    headers: {
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": name === resource.name
        ? `attachment; filename="${name}.csv"`
        : `attachment; filename*=UTF-8''${name}.csv`,
      "cache-control": "no-store",
    },
  });
}
