import { Buffer } from "node:buffer";
import { type ColumnKind, FieldValueError } from "@crax/db";
import { may, visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import { keyText } from "../catalog/keys.ts";
import {
  type AdminField,
  type Query,
  type Resource,
  type Row,
  writableFields,
} from "../catalog/resource.ts";
import { cellText } from "./read-cell.ts";
import { isUntouched, rowValues, type Source } from "./row-values.ts";
import type { SheetRow } from "./sheet.ts";
import { shortened } from "./unreadable.ts";

/** What a row of the file asks for. */
export interface Step {
  number: number;
  /** The row that its key finds. Without one, it is to be added. */
  stored: Row | undefined;
  values: Row;
  /** The read-only fields that it tries to set. */
  skipped: AdminField[];
  problems: string[];
}

const FROM_TEXT: { [Kind in ColumnKind]?: (text: string) => unknown } = {
  bigint: BigInt,
  datetime: (text) => new Date(text),
  bytes: (text) => new Uint8Array(Buffer.from(text, "base64")),
};

async function find(rows: Query, keys: AdminField[], key: Row): Promise<Row | undefined> {
  if (keys.some(({ name }) => (key[name] ?? null) === null)) return undefined;
  const filter = keys.map(({ name, kind }) => {
    return [name, FROM_TEXT[kind]?.(key[name] as string) ?? key[name]];
  });
  try {
    return await rows.where(Object.fromEntries(filter) as Row).forUpdate().first();
  } catch (error) {
    // No row has such a key, and adding one will say what is wrong with it.
    if (error instanceof FieldValueError) return undefined;
    throw error;
  }
}

/** A number of one's own choosing could use up the counter, or be that of a deleted account. */
export function mayChooseKeys({ user }: Visit): boolean {
  return user.is_superuser === true;
}

function addableFields(visit: Visit, resource: Resource): AdminField[] {
  const writable = writableFields(resource, "add");
  return resource.fields.filter((field) =>
    writable.includes(field) || field.column.autoIncrement && mayChooseKeys(visit)
  );
}

/** Finds and locks every stored row before any is written, so that no key finds a row just added. */
export async function plan(visit: Visit, resource: Resource, source: Source): Promise<Step[]> {
  const keys = resource.fields.filter(({ name }) => resource.key.includes(name));
  const rows = may(visit, resource, "view") ? await visibleRows(visit, resource) : undefined;
  const addable = addableFields(visit, resource), changeable = writableFields(resource, "change");
  const firstRows = new Map<string, number>();

  function keyProblems({ number }: SheetRow, key: Row, stored: Row | undefined): string[] {
    const given = keys.filter(({ name }) => (key[name] ?? null) !== null);
    const assigned = stored ? undefined : given.find((field) => !addable.includes(field));
    if (assigned) {
      const text = shortened(String(key[assigned.name]));
      return [
        `${assigned.label}: “${text}” is not a row that you can see. Leave it empty to add one`,
      ];
    }
    if (given.length < keys.length) return [];
    const identity = stored ? keyText(resource, stored) : JSON.stringify(key);
    if (firstRows.has(identity)) return [`Row ${firstRows.get(identity)} has the same key`];
    firstRows.set(identity, number);
    return [];
  }

  async function stepFor(row: SheetRow): Promise<Step> {
    const { number, cells, surplus } = row;
    const failed = (problems: string[]) => {
      return { number, stored: undefined, values: {}, skipped: [], problems };
    };
    if (surplus !== undefined) {
      const text = shortened(surplus);
      return failed([`“${text}” is beyond the last column. Quote a text that holds the separator`]);
    }
    const key = rowValues(source, row, { fields: keys });
    if (key.problems.length) return failed(key.problems);
    const stored = rows && await find(rows, keys, key.values);
    const problems = keyProblems(row, key.values, stored);
    if (problems.length) return failed(problems);
    const fields = stored ? changeable : addable;
    const skipped = [...cells].filter(([field, cell]) =>
      !fields.includes(field) && !keys.includes(field) &&
      (stored
        ? !isUntouched(source, field, { cell, stored: stored[field.name] })
        : cellText(field.column, cell) !== "")
    ).map(([field]) => field);
    return { number, stored, skipped, ...rowValues(source, row, { fields, stored }) };
  }

  const steps = [];
  for (const row of source.sheet.rows) steps.push(await stepFor(row));
  return steps;
}
