// All the sheets of a page are one flat form. It only converts what was typed: `saveRow` judges it.

import { bindForm, type Form, type FormFieldOptions, formOf } from "@crax/endpoints";
import { schemaFor } from "../access/validate.ts";
import type { Visit } from "../access/visit.ts";
import { jsonSchemaOf, type Keywords } from "../catalog/describe.ts";
import { fieldOf, type Row } from "../catalog/resource.ts";
import { parseValue } from "../catalog/values.ts";
import { everySheet, type Sheet, type Sheets, type Slot } from "./sheets.ts";
import { withLineFeeds } from "./versions.ts";

export const FORM_LIMITS = { fields: 10_000, textSize: 8 * 2 ** 20, bodySize: 32 * 2 ** 20 };

export interface Blueprint {
  readonly properties: Record<string, Keywords>;
  readonly required: string[];
  readonly inputs: Record<string, FormFieldOptions>;
  /** What each input shows before anything is typed. */
  readonly initial: Row;
}

export const clearName = ({ input }: Slot): string => `_clear:${input}`;

const PLAIN_INPUTS: Record<string, string> = {
  string: "text",
  date: "date",
  datetime: "datetime-local",
};

function optionsOf(sheet: Sheet, { name, field }: Slot): FormFieldOptions {
  const given = sheet.resource.options.inputs?.[name];
  // A form takes a name with "password" in it for a password, and would not show its value.
  const isMistaken = field && /password/i.test(sheet.prefix + name);
  const takesNow = !sheet.row && field?.column.default && "now" in field.column.default;
  const isOneLine = field?.kind === "text" && /(?:name|title|e_?mail|slug|url|phone)$/i.test(name);
  return {
    label: field?.label,
    help: takesNow ? "If left blank, the present time." : undefined,
    input: isOneLine ? "text" : isMistaken ? PLAIN_INPUTS[field.kind] : undefined,
    spare: 2,
    ...given,
    choices: given?.choices && (field?.choices ?? given.choices),
    attributes: {
      // The browser would fill in the user's own password, and insist on a spare row's inputs.
      ...!field && { autocomplete: "new-password" },
      ...(sheet.prefix || sheet.row && field && !String(sheet.row[name] ?? "").trim()) &&
        { required: false },
      ...given?.attributes,
    },
  };
}

export function blueprintOf(sheets: Sheets, presets: URLSearchParams): Blueprint {
  const plan: Blueprint = { properties: {}, required: [], inputs: {}, initial: {} };
  for (const sheet of everySheet(sheets)) {
    const slots = sheet.slots.filter(({ isEditable, isList }) => isEditable && !isList);
    const { properties, required = [] } = jsonSchemaOf(
      schemaFor(sheet.resource, {
        isNew: !sheet.row,
        fields: slots.filter(({ field }) => field).map(({ name }) => name),
        extra: slots.filter(({ field }) => !field).map(({ name }) => name),
      }),
    );
    for (const slot of slots) {
      const { name, input, field } = slot;
      const preset = sheet === sheets.main && field && presets.get(name);
      const isFlag = field?.kind === "boolean" && !field.column.nullable;
      plan.properties[input] = properties[name]!;
      plan.inputs[input] = optionsOf(sheet, slot);
      plan.initial[input] = sheet.row
        ? slot.stored
        : (preset ? parseValue(field, preset) : undefined) ?? properties[name]!.default ??
          (isFlag ? false : undefined);
      if (required.includes(name)) plan.required.push(input);
    }
  }
  return plan;
}

function schemaOfForm({ properties, required }: Blueprint, see: (value: Row) => void = () => {}) {
  const describe = () => ({ type: "object", properties, required });
  const validate = (value: unknown) => {
    see(value as Row);
    return { value: value as Row };
  };
  const jsonSchema = { input: describe, output: describe };
  return { "~standard": { version: 1 as const, vendor: "crax", validate, jsonSchema } };
}

/** The form as the stored rows fill it. */
export function storedForm({ site, url }: Visit, plan: Blueprint): Promise<Form<unknown>> {
  const { initial, inputs } = plan;
  return formOf(new Request(url), schemaOfForm(plan), { initial, inputs, timeZone: site.timeZone });
}

/** What a slot's inputs stand for. Undefined means that they were left out. */
function valueOf(
  { row }: Sheet,
  slot: Slot,
  { sent, converted, printed }: { sent: FormData; converted: unknown; printed: string | undefined },
): unknown {
  const { input, field, many, stored } = slot;
  const texts = [...new Set(sent.getAll(input).map(String))];
  const [text] = texts;
  if (slot.set) return texts;
  if (many) {
    const key = fieldOf(many.reference.target, many.reference.to)!;
    return texts.flatMap((each) => parseValue(key, each) ?? []);
  }
  if (field?.reference && text !== undefined) {
    return text ? parseValue(field, text) ?? text : row ? null : undefined;
  }
  if (sent.has(clearName(slot))) return converted ?? null;
  // Conversion would turn a stored " " into null, and could not read a stored "Infinity".
  const isPlain = row && field && texts.length === 1 && !/bytes|array/.test(field.kind);
  if (isPlain && withLineFeeds(text!) === withLineFeeds(printed!)) return stored;
  const keepsBreaks = typeof stored === "string" && stored.includes("\r\n");
  return typeof converted === "string" && !keepsBreaks ? withLineFeeds(converted) : converted;
}

/** The form as it was sent and as it is stored, and the sent value of each input. */
export async function sentForm(
  visit: Visit,
  { sheets, plan, sent }: { sheets: Sheets; plan: Blueprint; sent: FormData },
): Promise<{ form: Form<unknown>; stored: Form<unknown>; values: Row }> {
  const { initial, inputs } = plan;
  const options = { initial, inputs, timeZone: visit.site.timeZone, ...FORM_LIMITS };
  let bound: Row = {};
  const form = await bindForm(visit.request, schemaOfForm(plan, (all) => bound = all), options);
  const stored = await storedForm(visit, plan);
  const values: Row = {};
  for (const sheet of everySheet(sheets)) {
    for (const slot of sheet.slots.filter(({ isEditable }) => isEditable)) {
      const { input } = slot;
      const printed = stored.fields[input]?.value;
      values[input] = valueOf(sheet, slot, { sent, converted: bound[input], printed });
    }
  }
  return { form, stored, values };
}
