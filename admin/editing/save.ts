import { atomically } from "../access/atomically.ts";
import { deleteRows } from "../access/deletion.ts";
import type { Links } from "../access/links.ts";
import { type Issue, Refusal, refusing } from "../access/refusal.ts";
import { saveRow } from "../access/save-row.ts";
import { type Draft, validate } from "../access/validate.ts";
import type { Visit } from "../access/visit.ts";
import { fieldOf, type Row } from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { without } from "../catalog/values.ts";
import { humanize } from "../catalog/words.ts";
import type { Sheet, Sheets } from "./sheets.ts";

export interface Submission {
  readonly sent: FormData;
  readonly values: Row;
  readonly typed: ReadonlySet<string>;
}

export const deleteName = ({ prefix }: Sheet): string => `_delete:${prefix}`;

function draftOf(
  { row, slots }: Sheet,
  submission: Submission,
): Draft & { links: Links } {
  const draft = {
    row,
    values: {} as Row,
    extra: {} as Row,
    links: {} as Record<string, Links[string]>,
  };
  for (const { name, input, field, isList, stored, isEditable } of slots) {
    const value = submission.values[input];
    if (!isEditable) continue;
    if (isList) {
      const [keys, linked] = [value as unknown[], stored as unknown[]];
      draft.links[name] = { added: without(keys, linked), removed: without(linked, keys) };
    } else if (!field) draft.extra[name] = value;
    else if (!row || submission.typed.has(input)) draft.values[name] = value;
  }
  return draft;
}

/** Gives each issue the name of its input, or else words that say where it belongs. */
function placed({ resource, row, prefix, slots }: Sheet, issues: readonly Issue[]): Issue[] {
  return issues.map(({ field, message }) => {
    const slot = slots.find(({ name, isEditable }) => name === field && isEditable);
    if (slot) return { field: slot.input, message };
    const place = [
      prefix && (row ? titleOf(resource, row) : resource.label),
      field && (fieldOf(resource, field)?.label ?? humanize(field)),
    ];
    return { message: [...place, message].filter(Boolean).join(": ") };
  });
}

/** Saves every sheet, or throws one `Refusal` with the issues of them all. */
export async function saveSheets(
  visit: Visit,
  { main, inlines }: Sheets,
  submission: Submission,
): Promise<Row> {
  const issues: Issue[] = [];
  async function attempt<Result>(sheet: Sheet, work: () => Promise<Result>) {
    try {
      return await refusing(work);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      issues.push(...placed(sheet, error.issues));
    }
  }

  const saved = await attempt(main, () => saveRow(visit, main.resource, draftOf(main, submission)));
  const parent = saved?.row ?? main.row;
  for (const { inline: { relation: { source, fields, to } }, sheets } of inlines) {
    const isDoomed = (sheet: Sheet) => sheet.row && submission.sent.has(deleteName(sheet));
    // Deletions come first, so that another row may take a unique value that they free.
    for (const sheet of sheets.filter(isDoomed)) {
      if (!sheet.isDeletable) issues.push(...placed(sheet, [{ message: "You may not delete it" }]));
      else {
        await attempt(
          sheet,
          () => atomically(visit, source, () => deleteRows(visit, source, [sheet.row!])),
        );
      }
    }
    const toParent = Object.fromEntries(fields.map((name, at) => [name, parent?.[to[at]!]]));
    for (const sheet of sheets) {
      if (isDoomed(sheet) || !sheet.slots.some(({ input }) => submission.typed.has(input))) {
        continue;
      }
      const draft = { ...draftOf(sheet, submission), fixed: sheet.row ? {} : toParent };
      if (parent) await attempt(sheet, () => saveRow(visit, source, draft));
      else issues.push(...placed(sheet, (await validate(source, draft)).issues));
    }
  }
  if (issues.length) throw new Refusal(issues);
  return saved!.row;
}
