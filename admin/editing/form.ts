// All the sheets of a page are one flat form. It only converts what was typed: `saveRow` judges it.

import { bindForm, type Form, type FormFieldOptions, formOf } from "@crax/endpoints";
import { schemaFor } from "../access/validate.ts";
import type { Visit } from "../access/visit.ts";
import { jsonSchemaOf, type Keywords } from "../catalog/describe.ts";
import { fieldOf, type Row } from "../catalog/resource.ts";
import { parseValue } from "../catalog/values.ts";
import { everySheet, type Sheet, type Sheets, type Slot } from "./sheets.ts";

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
  const isOneLine = field?.kind === "text" && /(?:name|title|e_?mail|slug|url|phone)$/i.test(name);
  return {
    label: field?.label,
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

/** The form as it was sent, and the value of each input. An input that was left out has none. */
export async function sentForm(
  { request, site: { timeZone } }: Visit,
  { sheets, plan, sent }: { sheets: Sheets; plan: Blueprint; sent: FormData },
): Promise<{ form: Form<unknown>; values: Row }> {
  const values: Row = {};
  const schema = schemaOfForm(plan, (converted) => Object.assign(values, converted));
  const { initial, inputs } = plan;
  const form = await bindForm(request, schema, { initial, inputs, timeZone, ...FORM_LIMITS });
  for (const { row, slots } of everySheet(sheets)) {
    for (const slot of slots) {
      const { input, field, many } = slot;
      const texts = sent.getAll(input).map(String);
      if (!slot.isEditable) continue;
      if (slot.set) values[input] = [...new Set(texts)];
      else if (many) {
        const key = fieldOf(many.reference.target, many.reference.to)!;
        values[input] = [...new Set(texts)].flatMap((text) => parseValue(key, text) ?? []);
      } else if (field?.reference && texts.length) {
        const [text] = texts as [string];
        values[input] = text ? parseValue(field, text) ?? text : row ? null : undefined;
      } else if (sent.has(clearName(slot))) values[input] ??= null;
      // A browser sends every line break as CRLF.
      else if (typeof values[input] === "string" && !/\r\n/.test(String(slot.stored))) {
        values[input] = values[input].replaceAll("\r\n", "\n");
      }
    }
  }
  return { form, values };
}
