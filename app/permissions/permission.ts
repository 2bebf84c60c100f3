import type { AnyModel } from "@crax/db";

/** What can be done to the rows of any model. */
export type ModelAction = "view" | "add" | "change" | "delete";

export const ACTIONS: readonly ModelAction[] = ["view", "add", "change", "delete"];

/** Something that a user may be allowed to do. */
export interface Permission {
  /** The name that is stored, such as `article.change`. */
  readonly name: string;
  /** The words for it in the admin. */
  readonly label: string;
}

/** A permission, or its name. */
export type PermissionLike = Permission | string;

const MARK = Symbol.for("crax.permission");
const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.:-]{0,199}$/u;

export function isPermission(value: unknown): value is Permission {
  return MARK in Object(value);
}

export function isModel(value: unknown): value is AnyModel {
  const model = Object(value);
  return typeof model.tableName === "string" && model.abstract === false && "query" in model;
}

/** Crax's own models go by their tables, so that a project may have a `Group` of its own. */
export function modelKey({ name, tableName }: AnyModel): string {
  if (tableName.startsWith("crax_")) return tableName;
  return name.replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_")
    .toLowerCase();
}

export function checkAction(action: ModelAction, attempt: string): void {
  if (ACTIONS.includes(action)) return;
  throw new TypeError(`Cannot ${attempt}: "${action}" is not one of ${ACTIONS.join(", ")}`);
}

/** One of the four permissions that every model has. */
export function permission(model: AnyModel, action: ModelAction): Permission;
/** Declares a permission of your own. Export it from an app's `permissions.ts`. */
export function permission(name: string, label: string): Permission;
export function permission(subject: AnyModel | string, detail: string): Permission {
  const made = (name: string, label: string) => Object.freeze({ name, label, [MARK]: true });
  if (isModel(subject)) {
    checkAction(detail as ModelAction, `name a permission of ${subject.name}`);
    return made(`${modelKey(subject)}.${detail}`, `${subject.name}: ${detail}`);
  }
  if (typeof subject !== "string" || !NAME.test(subject)) {
    throw new TypeError(
      "Cannot declare a permission: give a model, or a name of up to 200 letters, digits and _ . : -",
    );
  }
  if (typeof detail === "string" && detail) return made(subject, detail);
  throw new TypeError(`Cannot declare permission "${subject}": it has no label`);
}
