import type { Form } from "@crax/endpoints";
import { may } from "../access/permit.ts";
import { type Mentions, mentionsOf } from "../access/related.ts";
import type { Visit } from "../access/visit.ts";
import { type AdminField, fieldOf, type Many, type Row } from "../catalog/resource.ts";
import { parseValue, valueText } from "../catalog/values.ts";
import { lookUp } from "../lists/lookup.ts";
import { type Options, searchName } from "../pages/picker.ts";
import { everySheet, type SetBoxes, type Sheets, type Slot } from "./sheets.ts";

type Subject = AdminField | Many | SetBoxes;

/** What the controls of a page hold. */
export interface Filling {
  readonly sheets: Sheets;
  readonly sent: FormData | undefined;
  /** Messages by input. */
  readonly errors: Readonly<Record<string, string[] | undefined>>;
  /** The form that prints an input: the sent one, or the stored one. */
  formOf(slot: Slot): Form<unknown>;
  valueOf(slot: Slot): unknown;
  /** The values that were sent. */
  readonly values: Row;
}

/** A filling, with the names of the rows that its references hold and offer. */
export interface View extends Filling {
  readonly visit: Visit;
  readonly mentions: ReadonlyMap<Subject, Mentions>;
  /** By input. Missing where the user may not see the other model. */
  readonly options: ReadonlyMap<string, Options>;
}

export const subjectOf = (slot: Slot): Subject => (slot.field ?? slot.many ?? slot.set)!;

/** Reads the related rows in two queries for each field, however many inline rows have it. */
export async function viewOf(visit: Visit, filling: Filling): Promise<View> {
  const related = everySheet(filling.sheets).flatMap(({ slots }) => slots)
    .filter((slot) => subjectOf(slot)?.reference);
  const mentions = new Map<Subject, Mentions>();
  const options = new Map<string, Options>();
  for (const [subject, slots] of Map.groupBy(related, subjectOf)) {
    const reference = subject.reference!;
    if (!may(visit, reference.target, "view")) continue;
    const key = fieldOf(reference.target, reference.to)!;
    const values = slots.flatMap((slot) =>
      [slot.stored, filling.valueOf(slot), filling.values[slot.input]].flat()
    ).flatMap((value) => valueText(value) ? parseValue(key, valueText(value)) : []);
    mentions.set(subject, await mentionsOf(visit, reference, values));
    let first: Options | undefined;
    for (const { input } of slots.filter(({ isEditable }) => isEditable)) {
      const search = String(filling.sent?.get(searchName(input)) ?? "");
      options.set(
        input,
        search ? await lookUp(visit, reference, search) : first ??= await lookUp(visit, reference),
      );
    }
  }
  return { ...filling, visit, mentions, options };
}
