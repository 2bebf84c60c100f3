// What a page edits: one sheet for its row, and one for each inline row.

import { linkedKeys, visibleMany } from "../access/links.ts";
import { describeWrite, may, objections, ownRows } from "../access/permit.ts";
import { readSet, setOf } from "../access/sets.ts";
import type { Visit } from "../access/visit.ts";
import { formNames } from "../admin-model.ts";
import { keyText, matching, parseKeys } from "../catalog/keys.ts";
import {
  type AdminField,
  fieldOf,
  type Inline,
  isOffered,
  type Many,
  type Resource,
  type Row,
  writableFields,
} from "../catalog/resource.ts";
import type { AdminChoice } from "../types.ts";

export const MOST_INLINE_ROWS = 25;
export const MOST_LINKS = 200;
const MOST_NEW_ROWS = 100;

export interface SetBoxes {
  readonly label: string;
  readonly help?: string | undefined;
  readonly choices: readonly AdminChoice[];
  readonly reference?: undefined;
}

/** One place on a sheet: a field, a many-to-many relation, a set, or else an extra input. */
export interface Slot {
  /** Its name in the model. */
  readonly name: string;
  /** Its name in the form. */
  readonly input: string;
  readonly field?: AdminField | undefined;
  readonly many?: Many | undefined;
  readonly set?: SetBoxes | undefined;
  /** True for a relation or a set. */
  readonly isList: boolean;
  readonly isEditable: boolean;
  /** The field's value, or the keys of the linked rows. */
  readonly stored: unknown;
}

export interface Sheet {
  readonly resource: Resource;
  /** Undefined for a row that is being added. */
  readonly row: Row | undefined;
  /** Of an inline row: its key, or "+0" for the first new one. */
  readonly id: string;
  /** Goes before the names of its inputs. */
  readonly prefix: string;
  readonly slots: readonly Slot[];
  readonly isEditable: boolean;
  readonly isDeletable: boolean;
  /** Why the guard keeps the user from changing it. */
  readonly objection: string | undefined;
}

export interface InlineSheets {
  readonly inline: Inline;
  readonly sheets: Sheet[];
  readonly hasMore: boolean;
  readonly mayAdd: boolean;
  /** The rows that the form showed and that are no longer there. */
  readonly gone: string[];
}

export interface Sheets {
  readonly main: Sheet;
  readonly inlines: readonly InlineSheets[];
}

export const rowsName = (inline: Inline): string => `_rows:${inline.name}`;

export function everySheet({ main, inlines }: Sheets): Sheet[] {
  return [main, ...inlines.flatMap(({ sheets }) => sheets)];
}

async function sheetOf(
  visit: Visit,
  resource: Resource,
  { row, names, id = "", prefix = "", isFrozen = false }: {
    row: Row | undefined;
    names: readonly string[];
    id?: string;
    prefix?: string;
    isFrozen?: boolean;
  },
): Promise<Sheet> {
  const action = row ? "change" : "add";
  const objectionTo = async (action: "change" | "delete") =>
    row && (await objections(resource, describeWrite(visit, { action, row })))[0]?.message;
  const isPermitted = !isFrozen && may(visit, resource, action);
  const objection = isPermitted ? await objectionTo("change") : undefined;
  const isEditable = isPermitted && objection === undefined;
  const writable = writableFields(resource, action);
  const slots: Slot[] = [];
  for (const name of names) {
    const field = fieldOf(resource, name);
    const many = visibleMany(visit, resource).find((each) => each.name === name);
    const isExtra = Object.hasOwn(resource.options.extra ?? {}, name);
    const isOpen = isEditable &&
      (field ? writable.includes(field) : isOffered(resource, name));
    const set = setOf(resource, name);
    if (!(field || many || set || isExtra) || !isOpen && (!row || isExtra)) continue;
    const slot = { name, input: prefix + name, isEditable: isOpen, isList: Boolean(many || set) };
    if (set) {
      const { choices, stored } = await readSet(visit, set, row);
      slots.push({ ...slot, set: { label: set.label, help: set.help, choices }, stored });
    } else if (many) {
      const stored = row ? await linkedKeys(visit, many, { row, limit: MOST_LINKS }) : [];
      slots.push({ ...slot, many, stored });
    } else slots.push({ ...slot, field, stored: row?.[name] });
  }
  const isDeletable = row !== undefined && !isFrozen && may(visit, resource, "delete") &&
    await objectionTo("delete") === undefined;
  return { resource, row, id, prefix, slots, isEditable, isDeletable, objection };
}

async function inlineSheets(
  visit: Visit,
  inline: Inline,
  { main, sent }: { main: Sheet; sent: FormData | undefined },
): Promise<InlineSheets> {
  const { source, fields, to } = inline.relation;
  const ids = [...new Set(sent?.getAll(rowsName(inline)).map(String))];
  const shownIds = ids.filter((id) => !id.startsWith("+")).slice(0, MOST_INLINE_ROWS);
  let rows: Row[] = [];
  if (main.row && may(visit, source, "view")) {
    const children = matching(await ownRows(visit, source), [main.row], { fields, from: to })
      .orderBy(...source.key).limit(MOST_INLINE_ROWS + 1);
    const keys = parseKeys(source, shownIds);
    rows = await (sent ? matching(children, keys, { fields: source.key }).forUpdate() : children)
      .all();
  }
  const mayAdd = main.isEditable && may(visit, source, "add");
  const blanks = (sent ? ids.filter((id) => id.startsWith("+")).length : 1) +
    Number(sent?.get("_more") === inline.name);
  const names = (inline.fields ?? source.fields.map(({ name }) => name)).filter((name) => {
    const { column } = fieldOf(source, name)!;
    const isAutomatic = column.autoIncrement || column.updateNow;
    const isListed = formNames(source.options)?.includes(name) ?? true;
    return !fields.includes(name) && (inline.fields || isListed && !isAutomatic);
  });
  const sheets: Sheet[] = [];
  const add = async (row: Row | undefined, id: string) => {
    const prefix = `${inline.name}:${id}:`;
    sheets.push(
      await sheetOf(visit, source, { row, names, id, prefix, isFrozen: !main.isEditable }),
    );
  };
  for (const row of rows.slice(0, MOST_INLINE_ROWS)) await add(row, keyText(source, row));
  for (let at = 0; mayAdd && at < Math.min(blanks, MOST_NEW_ROWS); at++) {
    await add(undefined, `+${at}`);
  }
  const gone = shownIds.filter((id) => !sheets.some((sheet) => sheet.id === id));
  const hasMore = sent ? shownIds.length === MOST_INLINE_ROWS : rows.length > MOST_INLINE_ROWS;
  return { inline, sheets, hasMore, mayAdd, gone };
}

/** For a form that was sent, it locks and reads the very rows that the form showed. */
export async function loadSheets(
  visit: Visit,
  resource: Resource,
  { row, sent }: { row: Row | undefined; sent?: FormData },
): Promise<Sheets> {
  const names = formNames(resource.options) ?? [
    ...[...resource.fields, ...resource.many].map(({ name }) => name),
    ...Object.keys({ ...resource.options.extra, ...resource.options.sets }),
  ];
  const main = await sheetOf(visit, resource, { row, names });
  const inlines: InlineSheets[] = [];
  for (const inline of resource.inlines) {
    const loaded = await inlineSheets(visit, inline, { main, sent });
    const isViewed = row && may(visit, inline.relation.source, "view");
    if (isViewed || loaded.mayAdd) inlines.push(loaded);
  }
  return { main, inlines };
}
