import { CsvError, type Options, parse } from "csv-parse/sync";
import { Unreadable } from "./unreadable.ts";

export interface Cell {
  text: string;
  /** Quotes keep the spaces around a text, and tell empty text from null. */
  isQuoted: boolean;
}

/** Where to read: `row` is the number that a spreadsheet shows beside the first record. */
interface Stretch {
  separator: string;
  row: number;
  most: number;
}

/** RFC 4180, then with spaces around quotes, then with quotes inside a bare cell: `5" nail`. */
const LENIENCIES: Options[] = [{}, { trim: true }, { relax_quotes: true }];

function unclosed(row: number): Unreadable {
  return new Unreadable(`Row ${row} opens a quotation mark and does not close it.`);
}

/** A lenient parser ends a cell that lacks its closing quote at some quote in a later row. */
function swallowsRows({ text, isQuoted }: Cell): boolean {
  return isQuoted && text.startsWith('"') && /[\r\n]/.test(text);
}

export function readRecords(text: string, { separator, row, most }: Stretch): Cell[][] {
  let sound = 0;
  for (const leniency of LENIENCIES) {
    try {
      const records = parse(text, {
        ...leniency,
        delimiter: separator,
        record_delimiter: ["\r\n", "\n", "\r"],
        relax_column_count: true,
        to: most,
        cast: (text, { quoting }): Cell => ({ text, isQuoted: quoting }),
      }) as unknown as Cell[][];
      const broken = leniency.relax_quotes ? records.findIndex((r) => r.some(swallowsRows)) : -1;
      if (broken >= 0) throw unclosed(row + broken);
      return records;
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      sound = Number(error.records);
    }
  }
  throw unclosed(row + sound);
}
