import { databaseEngine, schemaOf } from "@crax/db";
import { fieldOf, type Resource, type Row, writableFields } from "../catalog/resource.ts";
import { isSame, valueText } from "../catalog/values.ts";
import type { Issue } from "./refusal.ts";

type Schema = ReturnType<typeof schemaOf>;

const schemas = new WeakMap<Resource, Map<string, Schema>>();

/** The schema of some fields and extra inputs, held to the limits of the model's own engine. */
export function schemaFor(
  resource: Resource,
  { isNew, fields, extra = [] }: { isNew: boolean; fields: string[]; extra?: string[] },
): Schema {
  const engine = databaseEngine(resource.model.database);
  const made = schemas.get(resource) ?? new Map<string, Schema>();
  const id = JSON.stringify([engine, isNew, fields, extra]);
  if (!made.has(id)) {
    const schema = schemaOf(resource.model, {
      for: isNew ? "insert" : "update",
      fields,
      extra: Object.fromEntries(
        extra.map((name) => [name, resource.options.extra![name]]),
      ) as never,
      engine,
    });
    schemas.set(resource, made.set(id, schema as Schema));
  }
  return made.get(id)!;
}

function changesTo(row: Row | undefined, values: Row): Row {
  return Object.fromEntries(
    Object.entries(values)
      .filter(([name, value]) => value !== undefined && !(row && isSame(row[name], value))),
  );
}

export interface Draft {
  /** The stored row. Without one, a row is added. */
  readonly row?: Row | undefined;
  readonly values: Row;
  /** The values of the `extra` inputs on offer. */
  readonly extra?: Row;
  /** Values that the admin itself gives, such as an inline's key to its parent. */
  readonly fixed?: Row;
  /** Whether a new row may bring a key that the database would number. */
  readonly keepsKey?: boolean;
}

/** Gives only what changes, so a stored value that today's rules would refuse can stay. */
export async function validate(
  resource: Resource,
  { row, values, extra = {}, fixed = {}, keepsKey }: Draft,
): Promise<{ values: Row; extra: Row; issues: Issue[] }> {
  const fields = writableFields(resource, row ? "change" : "add").map(({ name }) => name)
    .filter((name) => !Object.hasOwn(fixed, name));
  const counter = resource.fields.find(({ column }) => column.autoIncrement);
  if (keepsKey && counter && !row) fields.push(counter.name);
  const issues: Issue[] = [];
  // A secret is refused whatever its value, or the answer would confirm a guess.
  const secrets = resource.secrets.filter((name) => values[name] !== undefined);
  const changes = changesTo(row, values);
  for (const field of new Set([...secrets, ...Object.keys(changes)])) {
    const { choices } = fieldOf(resource, field) ?? {};
    const chosen = [changes[field] ?? []].flat().map(valueText);
    if (!fields.includes(field)) issues.push({ field, message: "This field cannot be set" });
    else if (choices && chosen.some((text) => text !== "" && !choices.has(text))) {
      issues.push({ field, message: "Choose one of the values on offer" });
    }
  }
  const schema = schemaFor(resource, { isNew: !row, fields, extra: Object.keys(extra) });
  const result = await schema["~standard"].validate({ ...changes, ...extra });
  for (const { path, message } of result.issues ?? []) {
    const field = path?.[0] as string | undefined;
    if (!issues.some((issue) => issue.field === field)) issues.push({ field, message });
  }
  const valid = Object.entries(result.issues ? {} : result.value as Row);
  const isExtra = ([name]: [string, unknown]) => Object.hasOwn(extra, name);
  return {
    values: { ...changesTo(row, Object.fromEntries(valid.filter((e) => !isExtra(e)))), ...fixed },
    extra: Object.fromEntries(valid.filter((entry) => isExtra(entry) && entry[1] != null)),
    issues,
  };
}
