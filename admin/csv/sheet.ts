import type { AdminField } from "../catalog/resource.ts";
import { findHeader } from "./header.ts";
import { type Cell, readRecords } from "./records.ts";
import { shortened, Unreadable } from "./unreadable.ts";

export interface SheetRow {
  /** As a spreadsheet numbers it. */
  number: number;
  /** By field. A row that ends early lacks the last ones. */
  cells: Map<AdminField, Cell>;
  /** The first text beyond the header's last column. */
  surplus: string | undefined;
}

/** A file's rows under the fields that its header names. */
export interface Sheet {
  separator: string;
  fields: AdminField[];
  /** The columns that name no field. */
  ignored: string[];
  rows: SheetRow[];
  /** Whether it writes empty text as `""` and null as nothing. A spreadsheet does not. */
  marksEmptyText: boolean;
}

const isFilled = (cell: Cell | undefined) => Boolean(cell?.text.trim());

/** A spreadsheet may save a million empty rows below the data, and DOS ends a file with ^Z. */
function withoutEmptyEnd(text: string, separator: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && `${separator} \r\n\x1a`.includes(text[at]!); at--) {
    if (text[at] !== separator && text[at] !== " ") end = at;
  }
  return text.slice(0, end);
}

export function readSheet(text: string, known: readonly AdminField[], maxRows: number): Sheet {
  if (!text.trim()) throw new Unreadable("The file is empty.");
  const { separator, offset, row, fields } = findHeader(text, known);
  // Empty rows do not count, but there must be an end to them too.
  const most = 3 * maxRows + 1000;
  const table = withoutEmptyEnd(text.slice(offset), separator);
  const [header, ...records] = readRecords(table, { separator, row, most }) as [
    Cell[],
    ...Cell[][],
  ];
  const quotesAll = header.every(({ isQuoted, text }) => isQuoted || !text);
  const isMarked = (cell: Cell) => cell.isQuoted && !quotesAll;
  const width = header.findLastIndex(isFilled) + 1;
  const rows = records.flatMap((cells, index): SheetRow[] => {
    const holdsText = cells.some((cell) => isFilled(cell) || isMarked(cell));
    return !holdsText ? [] : [{
      number: row + 1 + index,
      cells: new Map(cells.flatMap((cell, at) => fields[at] ? [[fields[at], cell] as const] : [])),
      surplus: cells.slice(width).find(isFilled)?.text,
    }];
  });
  if (rows.length > maxRows || records.length + 1 === most) {
    throw new Unreadable(`The file has more than ${maxRows.toLocaleString("en")} rows. Split it.`);
  }
  if (!rows.length) throw new Unreadable("The file has no rows below its header.");
  const ignored = header.flatMap((cell, at) => {
    if (fields[at] || !isFilled(cell) && !records.some((cells) => isFilled(cells[at]))) return [];
    return isFilled(cell) ? `“${shortened(cell.text.trim())}”` : `column ${at + 1}`;
  });
  return {
    separator,
    fields: fields.filter((field) => field !== undefined),
    ignored,
    rows,
    marksEmptyText: records.some((cells) => cells.some((cell) => isMarked(cell) && !cell.text)),
  };
}
