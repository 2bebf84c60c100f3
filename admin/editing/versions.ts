// A form carries a fingerprint of each value that it showed. That tells what the user changed from
// what someone else did, and needs no version column.

import { createHash } from "node:crypto";
import { validate } from "../access/validate.ts";
import type { Row } from "../catalog/resource.ts";
import { toWire, valueText } from "../catalog/values.ts";
import { everySheet, type Sheet, type Sheets, type Slot } from "./sheets.ts";

export const SEEN = "_seen";

export type Fingerprints = Record<string, string>;

/** A browser sends every line break as CRLF. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function inputText(wire: unknown, isJson: boolean): string {
  if (wire === null || wire === undefined) return "";
  if (!isJson && typeof wire === "string" && !wire.trim()) return "";
  // An upload, and the symbol that stands for broken JSON, equal nothing that is stored.
  if (wire instanceof Blob || typeof wire === "symbol") return "\0";
  if (isJson) return JSON.stringify(wire);
  if (typeof wire !== "object") return withLineFeeds(String(wire));
  const items = Object.values(wire).filter((item) => item !== null && item !== "");
  return items.length ? JSON.stringify(items) : "";
}

/** The same for any two values that an input cannot tell apart. */
export function fingerprint({ field, isList }: Slot, value: unknown): string {
  const text = isList
    ? JSON.stringify((value as unknown[]).map(valueText).sort())
    : inputText(toWire(value), field?.kind === "json");
  return createHash("sha256").update(text).digest("base64url").slice(0, 12);
}

function versioned(sheets: Sheets): { sheet: Sheet; slot: Slot }[] {
  return everySheet(sheets).filter(({ row }) => row).flatMap((sheet) =>
    sheet.slots.filter(({ isEditable, field, isList }) => isEditable && (field || isList))
      .map((slot) => ({ sheet, slot }))
  );
}

export function fingerprintsOf(sheets: Sheets): Fingerprints {
  return Object.fromEntries(
    versioned(sheets).map(({ slot }) => [slot.input, fingerprint(slot, slot.stored)]),
  );
}

export function sentFingerprints(sent: FormData): Fingerprints {
  try {
    return { ...JSON.parse(String(sent.get(SEEN))) };
  } catch {
    // Without them, every difference from the stored row counts as a conflict.
    return {};
  }
}

export interface Comparison {
  /** The inputs that the user changed. */
  readonly typed: ReadonlySet<string>;
  /** What someone else changed to something other than what the form now holds. */
  readonly conflicts: readonly { sheet: Sheet; slot: Slot }[];
}

/** Whether the value is only another spelling of the stored one, as "7" is of "7.00". */
async function isStored({ resource, row }: Sheet, { name, field }: Slot, value: unknown) {
  if (!field) return false;
  const { values, issues } = await validate(resource, { row, values: { [name]: value } });
  return issues.length === 0 && !Object.hasOwn(values, name);
}

export async function compare(
  sheets: Sheets,
  { values, initial, seen }: { values: Row; initial: Row; seen: Fingerprints },
): Promise<Comparison> {
  const typed = new Set<string>();
  const conflicts = [];
  for (const sheet of everySheet(sheets)) {
    for (const slot of sheet.slots) {
      const { input, field, isList, stored } = slot;
      if (!slot.isEditable || values[input] === undefined) continue;
      const mine = fingerprint(slot, values[input]);
      const isVersioned = sheet.row && (field || isList);
      const shown = isVersioned ? seen[input] : fingerprint(slot, initial[input] ?? stored);
      if (mine !== shown) typed.add(input);
      const theirs = isVersioned ? fingerprint(slot, stored) : shown;
      if (theirs === shown || theirs === mine) continue;
      if (!await isStored(sheet, slot, values[input])) conflicts.push({ sheet, slot });
    }
  }
  return { typed, conflicts };
}
