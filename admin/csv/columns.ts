import type { AdminField } from "../catalog/resource.ts";
import { dateNotations } from "./dates.ts";
import { type ColumnReading, readColumn } from "./notation.ts";
import { numberNotations } from "./numbers.ts";
import { cellText } from "./read-cell.ts";
import type { Sheet } from "./sheet.ts";

export type Columns = ReadonlyMap<AdminField, ColumnReading>;

export function holdsDates({ kind }: AdminField): boolean {
  return kind === "date" || kind === "datetime";
}

function holdsNumbers({ kind }: AdminField): boolean {
  return kind === "integer" || kind === "bigint" || kind === "decimal" || kind === "float";
}

/** The name of the input that says how a column is written. */
export function answerName({ name }: AdminField): string {
  return `notation.${name}`;
}

/** How to read each of these fields that holds dates or numbers. */
export function readColumns(
  sheet: Sheet,
  fields: AdminField[],
  given: { exportSeparator: string; input(name: string): string | undefined },
): Columns {
  const shared = sheet.separator === given.exportSeparator ? sheet.separator : undefined;
  const spelled = fields.filter((field) => holdsDates(field) || holdsNumbers(field));
  return new Map(spelled.map((field) => {
    const texts = sheet.rows.flatMap(({ cells }) => cells.get(field) ?? [])
      .map((cell) => cellText(field.column, cell));
    const notations = holdsDates(field)
      ? dateNotations(texts)
      : numberNotations(texts, field.column, shared);
    return [field, readColumn(texts, notations, given.input(answerName(field)))];
  }));
}
