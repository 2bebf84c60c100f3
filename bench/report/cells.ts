import type { Measurement, Results } from "./results.ts";
import { margin, median, spread } from "./statistics.ts";

export const ABSENT = "–";
export const OTHER_RUN = "†";

export type Cell = Measurement | undefined;

export function findCell(
  { measurements }: Results,
  wanted: Pick<Measurement, "suite" | "runtime" | "subject" | "contestant">,
): Cell {
  return measurements.find((cell) =>
    cell.suite === wanted.suite && cell.runtime === wanted.runtime &&
    cell.subject === wanted.subject && cell.contestant === wanted.contestant
  );
}

/** The median to three digits, and the spread where there were several rounds. */
export function figure(cell: Cell): string {
  if (!cell) return ABSENT;
  if (cell.error) return "failed";
  const value = median(cell.samples).toLocaleString("en-US", { maximumSignificantDigits: 3 });
  return cell.samples.length > 1 ? `${value} ±${Math.round(spread(cell.samples) * 100)}%` : value;
}

/** Compares two cells round by round, which cancels the machine's drift between rounds. */
function byRound(cell: Cell, reference: Cell): number[] | undefined {
  if (!cell || !reference || cell.error || reference.error) return undefined;
  if (cell.run !== reference.run) return [median(cell.samples) / median(reference.samples)];
  return cell.samples.map((sample, round) => sample / reference.samples[round]!);
}

export function ratioOf(cell: Cell, reference: Cell): number | undefined {
  const ratios = byRound(cell, reference);
  return ratios && median(ratios);
}

export function ratio(cell: Cell, reference: Cell): string {
  if (!cell || !reference) return ABSENT;
  if (cell.error || reference.error) return "failed";
  const mark = cell.run === reference.run ? "" : OTHER_RUN;
  return ratioOf(cell, reference)!.toFixed(2) + mark;
}

export function ratioWithMargin(cell: Cell, reference: Cell): string {
  const ratios = byRound(cell, reference) ?? [];
  return ratio(cell, reference) + (ratios.length > 1 ? ` ±${margin(ratios).toFixed(2)}` : "");
}

/** A Markdown table laid out as `deno fmt` would, or "" without rows. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column]!.length))
  );
  const lines = [header, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((text, column) => text.padEnd(widths[column]!)).join(" | ")} |`)
    .join("\n");
  return lines.includes(OTHER_RUN)
    ? `${lines}\n\n${OTHER_RUN} Compares separate runs, whose rounds were not interleaved.`
    : lines;
}
