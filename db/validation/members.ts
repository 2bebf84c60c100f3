import { define, type Definition } from "../definitions/definition.ts";
import { describeColumn, withoutUndefined } from "../definitions/describe-column.ts";
import { Field } from "../definitions/field.ts";
import { fieldOf, resolveTarget } from "../definitions/targets.ts";
import type { AnyManyToMany } from "../definitions/types.ts";
import type { ColumnSchema, Engine, TableSchema } from "../schema/table.ts";
import { fromDefault } from "../values/encode.ts";
import { limit } from "./limits.ts";
import { isSchema, refinedRule, schemaRule } from "./refine.ts";
import { type JsonSchema, listRule, nullableRule, type Rule } from "./rule.ts";
import type { Extras, Purpose, Refinement } from "./types.ts";
import { shownRule, writtenRule } from "./value-rule.ts";
import { toWire } from "./wire.ts";

/** One key of a schema's object. */
export interface Member extends Rule {
  isRequired: boolean;
  /** What stands in for a value that is left out. */
  fallback?: () => unknown;
}

export interface Setting {
  purpose: Purpose;
  engine?: Engine | undefined;
  table?: TableSchema | undefined;
  refinement?: Refinement<unknown> | undefined;
}

/** "Author" for `author_id`, and "First name" for `firstName`. */
function titleOf(name: string, isReference: boolean): string {
  const words = name.replace(/(?<=\p{Ll})\p{Lu}(?!\p{Lu})/gu, (first) => ` ${first.toLowerCase()}`)
    .replaceAll("_", " ").trim();
  return (isReference ? words.replace(/ ids?$/, "") : words)
    .replace(/^./u, (first) => first.toUpperCase());
}

function referenceOf(owner: Definition, name: string): JsonSchema | undefined {
  const key = fieldOf(owner, name).references ?? owner.foreignKeys
    .map(({ columns, references, to }) => ({ columns, target: references, to: to?.[0] }))
    .find(({ columns }) => String(columns) === name);
  if (!key) return undefined;
  const { name: model, tableName, primaryKey, database } = resolveTarget(owner, key.target);
  return {
    model,
    field: key.to ?? primaryKey[0],
    table: tableName,
    database: database ?? "default",
  };
}

function ruleOf(column: ColumnSchema, setting: Setting, refusesBlank = false): Rule {
  const { purpose, refinement } = setting;
  const rule = column.of
    ? listRule(ruleOf({ ...column.of, name: column.name }, { purpose, engine: "postgres" }))
    : purpose === "row"
    ? shownRule(limit(column, setting))
    : writtenRule(limit(column, setting), { refusesBlank });
  const refined = refinement ? refinedRule(rule, refinement) : rule;
  return column.nullable ? nullableRule(refined) : refined;
}

export function fieldMember(owner: Definition, name: string, setting: Setting): Member {
  const { purpose } = setting;
  const field = fieldOf(owner, name);
  const column = describeColumn(owner, name);
  const { kind, nullable, autoIncrement, generated } = column;
  const constant = column.default && "value" in column.default
    ? fromDefault(column, column.default.value)
    : undefined;
  const hasDefault = Boolean(field.default || field.defaultSql || autoIncrement);
  const isText = kind === "string" || kind === "text";
  // A page sends a blank for these to say "no", "none" or "no text", and not to say null.
  const blankIsValue = !nullable && (kind === "boolean" || kind === "array" ||
    isText && constant === "" || column.values?.includes(""));
  const takesNoBlank = purpose !== "row" && !nullable && !blankIsValue;
  const isFilled = takesNoBlank && !(purpose === "insert" && hasDefault);
  const reference = referenceOf(owner, name);
  const rule = ruleOf(column, setting, isText && takesNoBlank);
  return {
    isRequired: purpose === "row" || purpose === "insert" && !nullable && !hasDefault,
    validate: rule.validate,
    describe: (at) => ({
      title: titleOf(name, reference !== undefined),
      ...rule.describe(at),
      ...withoutUndefined({
        ...field.label !== undefined && { title: field.label },
        description: field.help,
        default: purpose === "insert" ? toWire(constant) : undefined,
        readOnly: purpose === "row" && Boolean(autoIncrement || generated) || undefined,
        "x-crax-references": reference,
        "x-crax-multiline": kind === "text" || kind === "json" || undefined,
        "x-crax-json": kind === "json" || undefined,
        "x-crax-blank-is-default": takesNoBlank && !isFilled && kind !== "bytes" || undefined,
        "x-crax-filled": isFilled && kind !== "bytes" || undefined,
        // A file input is blank each time that its page is shown, which must not erase the file.
        [kind === "bytes" ? "x-crax-blank-is-absent" : "x-crax-blank-is-null"]: isFilled ||
          purpose !== "row" && nullable || undefined,
      }),
    }),
  };
}

function schemaMember(rule: Rule, { purpose }: Setting): Member {
  if (purpose === "update") return { ...rule, isRequired: false };
  const unsent = rule.validate(undefined);
  if (unsent instanceof Promise) unsent.catch(() => {});
  const isRequired = unsent instanceof Promise || unsent.issues !== undefined;
  // The schema itself says what becomes of a missing value.
  return { ...rule, isRequired, fallback: () => undefined };
}

function listMember(item: Member, { purpose }: Setting): Member {
  const list = listRule(item);
  return {
    isRequired: purpose !== "update",
    validate: list.validate,
    describe(at) {
      const { title, description, ...items } = list.describe(at).items as JsonSchema;
      for (const key of ["x-crax-filled", "x-crax-blank-is-null"]) delete items[key];
      return withoutUndefined({ title, description, type: "array", items });
    },
  };
}

export function extraMember(name: string, extra: Extras[string], setting: Setting): Member {
  if (isSchema(extra)) return schemaMember(schemaRule(extra), setting);
  const owner = define("extra", { [name]: [extra].flat()[0] }, { abstract: true });
  const member = fieldMember(owner, name, setting);
  if (Array.isArray(extra)) return listMember(member, setting);
  const given = fieldOf(owner, name).default;
  if (!given || setting.purpose !== "insert") return member;
  // No insert will apply this default.
  const make = "value" in given ? given.value : () => new Date();
  return { ...member, fallback: () => typeof make === "function" ? make() : structuredClone(make) };
}

/** A many-to-many field, as a list of its target's keys. */
export function linkMember({ name, label, help, target }: AnyManyToMany, setting: Setting): Member {
  const { purpose, engine, refinement } = setting;
  const key = new Field({ references: { target }, label, help });
  const member = extraMember(name, [key], { purpose, engine });
  return refinement ? { ...member, ...refinedRule(member, refinement) } : member;
}
