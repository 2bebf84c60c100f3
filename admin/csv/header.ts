import type { AdminField } from "../catalog/resource.ts";
import { type Cell, readRecords } from "./records.ts";
import { shortened, Unreadable } from "./unreadable.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const LINES_SEARCHED = 30;
const LONGEST_HEADER = 16_384;

export interface Header {
  separator: string;
  /** Its place in the text, and its number as a spreadsheet shows it. */
  offset: number;
  row: number;
  cells: Cell[];
  /** The field under each cell, if it names one. */
  fields: (AdminField | undefined)[];
}

function plain(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s_*\p{Cf}-]/gu, "");
}

/** A field's own name counts first, so that no label takes another field's column. */
function fieldFinder(fields: readonly AdminField[]): (cell: Cell) => AdminField | undefined {
  const spellings = [
    (field: AdminField) => field.name,
    (field: AdminField) => field.column.name,
    (field: AdminField) => field.label,
  ].map((spell) => Map.groupBy(fields, (field) => plain(spell(field))));
  return ({ text }) => {
    const exact = fields.find(({ name }) => name === text.trim());
    const alike = spellings.map((byName) => byName.get(plain(text))).find(Boolean);
    return exact ?? (alike?.length === 1 ? alike[0] : undefined);
  };
}

function firstRecord(text: string, separator: string): Cell[] {
  try {
    return readRecords(text, { separator, row: 1, most: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof Unreadable) return [];
    throw error;
  }
}

/** More fields make a better header, and among equals more cells with something in them. */
function merit({ fields, cells }: Header): number {
  const filled = cells.filter(({ text }) => text.trim()).length;
  return new Set(fields.filter(Boolean)).size * LONGEST_HEADER + filled;
}

/** Finds the line near the top, and the separator, that together name the most fields. */
export function findHeader(text: string, fields: readonly AdminField[]): Header {
  const fieldOf = fieldFinder(fields);
  const lineEnd = /\r\n?|\n/g;
  let best: Header | undefined;
  for (let row = 1; row <= LINES_SEARCHED; row++) {
    const offset = lineEnd.lastIndex;
    for (const separator of SEPARATORS) {
      const cells = firstRecord(text.slice(offset, offset + LONGEST_HEADER), separator);
      const header = { separator, offset, row, cells, fields: cells.map(fieldOf) };
      if (header.fields.some(Boolean) && (!best || merit(header) > merit(best))) best = header;
    }
    const isComplete = best && fields.every((field) => best!.fields.includes(field));
    if (isComplete || !lineEnd.test(text)) break;
  }
  if (!best) {
    const names = fields.map(({ name }) => name).join(", ");
    throw new Unreadable(`The file has no header. Add a row that names its columns: ${names}.`);
  }
  refuseRepeats(best);
  // Excel takes a first line such as "sep=;" as an instruction, and does not number it.
  return /^"?sep=/i.test(text) ? { ...best, row: best.row - 1 } : best;
}

function refuseRepeats({ fields, cells }: Header): void {
  for (const [at, field] of fields.entries()) {
    const first = fields.indexOf(field);
    if (!field || first === at) continue;
    const [one, other] = [first, at].map((index) => shortened(cells[index]!.text));
    throw new Unreadable(
      `The columns “${one}” and “${other}” both stand for ${field.name}. Remove one of them.`,
    );
  }
}
