import type { ColumnKind, ColumnSchema, ForeignKeyAction, Model, RowQuery } from "@crax/db";
import { type AnyOptions, formNames } from "../admin-model.ts";

export type Row = Record<string, unknown>;
export type Query = RowQuery<Row>;
export type LooseModel = Model<Row, string, string, never>;

/** Where a value is found in another model. */
export interface Reference {
  readonly target: Resource;
  readonly to: string;
}

/** A field that is no secret. */
export interface AdminField {
  readonly name: string;
  readonly label: string;
  readonly kind: ColumnKind;
  readonly column: ColumnSchema;
  /** Labels by value, where only some values are allowed. */
  readonly choices: ReadonlyMap<string, string> | undefined;
  reference?: Reference;
}

/** A foreign key, of one field or several. */
export interface Relation {
  readonly source: Resource;
  readonly fields: readonly string[];
  readonly target: Resource;
  readonly to: readonly string[];
  readonly onDelete: ForeignKeyAction;
}

/** A many-to-many relation: the link model's foreign keys to this side and to the other. */
export interface Many {
  readonly name: string;
  readonly label: string;
  readonly help: string | undefined;
  /** True where the link model has pages, and so permissions and guards, of its own. */
  readonly isReadOnly: boolean;
  readonly near: Relation;
  readonly far: Relation;
  readonly reference: Reference;
}

export interface Inline {
  readonly name: string;
  readonly relation: Relation;
  readonly fields: readonly string[] | undefined;
}

/** A model as the admin knows it. */
export interface Resource {
  readonly name: string;
  readonly label: string;
  readonly plural: string;
  readonly model: LooseModel;
  readonly options: AnyOptions;
  /** Empty if its rows have no address, because the key is missing or secret. */
  readonly key: readonly string[];
  readonly fields: readonly AdminField[];
  readonly secrets: readonly string[];
  /** False for a link model that only `many` mentions, which has no pages. */
  readonly hasPages: boolean;
  readonly references: Relation[];
  readonly referrers: Relation[];
  readonly many: Many[];
  readonly inlines: Inline[];
}

export function fieldOf(resource: Resource, name: string): AdminField | undefined {
  return resource.fields.find((field) => field.name === name);
}

/** Whether the options let a form or a file set the field, relation or extra input. */
export function isOffered({ options, many }: Resource, name: string): boolean {
  if (many.some((each) => each.name === name && each.isReadOnly)) return false;
  return (formNames(options)?.includes(name) ?? true) && !options.readOnly?.includes(name);
}

export function writableFields(resource: Resource, action: "add" | "change"): AdminField[] {
  return resource.fields.filter(({ name, column }) =>
    isOffered(resource, name) && !column.autoIncrement && !column.generated && !column.updateNow &&
    (action === "add" || !resource.key.includes(name))
  );
}

/** Whether every engine can compare and sort its values. */
export function isComparable({ kind }: AdminField): boolean {
  return !["json", "bytes", "array", "other"].includes(kind);
}

export function isText({ kind }: AdminField): boolean {
  return kind === "string" || kind === "text";
}
