import type { AdminField, Row } from "../catalog/resource.ts";
import type { Columns } from "./columns.ts";
import { unguardFormula } from "./formulas.ts";
import { cellText, holdsEmptyText, isTextual, readValue } from "./read-cell.ts";
import type { Cell } from "./records.ts";
import type { Sheet, SheetRow } from "./sheet.ts";
import { refuseCell, shortened, Unreadable } from "./unreadable.ts";
import { type Style, valueText } from "./write-cell.ts";

/** A file, with all that it takes to read its cells. */
export interface Source {
  sheet: Sheet;
  columns: Columns;
  style: Style;
}

/** Whether the cell is what an export would write, so that it need not be read or be valid. */
export function isUntouched(
  { sheet, style }: Source,
  { column }: AdminField,
  { cell, stored }: { cell: Cell; stored: unknown },
): boolean {
  const exported = valueText(column, stored, style);
  if (exported !== "") {
    // "1.234" in a file with decimal commas looks like the export, and is another number.
    const mayDiffer = sheet.separator !== style.separator && /^-?\d{1,3}[.,]\d{3}$/.test(exported);
    if (mayDiffer && !isTextual(column)) return false;
    return exported === unguardFormula(cell.text) || exported === cellText(column, cell);
  }
  if (cellText(column, cell) !== "") return false;
  return !(sheet.marksEmptyText && column.nullable && holdsEmptyText(column)) ||
    cell.isQuoted === (stored !== null);
}

/** A spreadsheet reads a text of digits as a number, and saves less of it than it was given. */
function refuseShortenedDigits({ text, isQuoted }: Cell, stored: unknown): void {
  if (isQuoted || typeof stored !== "string" || !/^\d+$/.test(stored)) return;
  if (!/^\d([.,]\d+)?E\+\d+$/.test(text) && text !== stored.replace(/^0+(?=\d)/, "")) return;
  refuseCell(
    text,
    `looks like a spreadsheet's damage to “${shortened(stored)}”: open that column as text`,
  );
}

/** Gives `undefined` where a new row is to get the field's default. */
function valueOf(source: Source, field: AdminField, [cell, stored]: [Cell, Row?]): unknown {
  const { column } = field;
  const text = cellText(column, cell);
  if (text !== "") {
    if (isTextual(column)) refuseShortenedDigits(cell, stored?.[field.name]);
    const standard = (text: string) => source.columns.get(field)?.read(text);
    return readValue(text, { column, timeZone: source.style.timeZone, standard });
  }
  if (holdsEmptyText(column) && source.sheet.marksEmptyText && cell.isQuoted) return "";
  if (column.nullable) return null;
  if (!stored) return undefined;
  return holdsEmptyText(column) ? "" : null;
}

/** What a row of the file says of these fields, where that differs from the stored row. */
export function rowValues(
  source: Source,
  { cells }: SheetRow,
  { fields, stored }: { fields: readonly AdminField[]; stored?: Row | undefined },
): { values: Row; problems: string[] } {
  const values: Row = {}, problems = [];
  for (const field of fields) {
    const cell = cells.get(field);
    if (!cell || stored && isUntouched(source, field, { cell, stored: stored[field.name] })) {
      continue;
    }
    try {
      const value = valueOf(source, field, [cell, stored]);
      if (value !== undefined) values[field.name] = value;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      problems.push(`${field.label}: ${error.message}`);
    }
  }
  return { values, problems };
}
