import { type Definition, definitions, failDefinition } from "./definition.ts";
import type { FieldDefinition } from "./field.ts";
import type { AnyModel } from "./types.ts";

export function resolveTarget(owner: Definition, target: unknown): Definition {
  const fail = (what: string) => failDefinition(owner.name, `a foreign key refers to ${what}`);
  const model = (typeof target === "function" ? target() : target) as AnyModel;
  const found = definitions.get(model) ?? fail("something that is not a model");
  return model.abstract ? fail(`the abstract "${found.name}"`) : found;
}

export function fieldOf(owner: Definition, name: string): FieldDefinition {
  return owner.fields.get(name) ?? failDefinition(owner.name, `"${name}" is not a field`);
}

export function columnNames(owner: Definition, fields: readonly string[]): string[] {
  return fields.map((name) => fieldOf(owner, name).column ?? name);
}

/** A field, then each that its foreign key leads to. The last one has a type. */
export function referenceChain(
  owner: Definition,
  name: string,
  seen: FieldDefinition[] = [],
): { owner: Definition; field: FieldDefinition }[] {
  const fail = (problem: string) => failDefinition(owner.name, `"${name}" ${problem}`);
  const field = fieldOf(owner, name);
  if (!field.references) return [{ owner, field }];
  if (seen.includes(field)) fail("refers to itself");
  const target = resolveTarget(owner, field.references.target);
  if (!field.references.to && target.primaryKey.length > 1) {
    fail('refers to a key of several fields, which needs "foreignKeys"');
  }
  const to = field.references.to ?? target.primaryKey[0] ??
    fail(`refers to "${target.name}", which has no key, so it needs "to"`);
  return [{ owner, field }, ...referenceChain(target, to, [...seen, field])];
}
