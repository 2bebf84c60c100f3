import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type JsonSchema,
  jsonSchemaOf,
  NATIVE,
  pointerKeys,
  resolveRef,
  type Side,
  stringify,
} from "../schemas/json-schema.ts";
import { isObject } from "../schemas/shape.ts";
import { exampleFor } from "./examples.ts";

const WIDEST = Number.MAX_SAFE_INTEGER;

const MAPS = ["properties", "patternProperties", "dependentSchemas"];
const NESTED = [
  ...["items", "prefixItems", "contains", "additionalProperties", "propertyNames", "contentSchema"],
  ...["allOf", "anyOf", "oneOf", "not", "if", "then", "else"],
  ...["unevaluatedItems", "unevaluatedProperties"],
];

interface Source {
  readonly root: JsonSchema;
  readonly side: Side;
}

/** Copies a schema's own keywords in their public form, and maps the schemas inside it. */
function mapSchema(node: JsonSchema, side: Side, map: (inner: JsonSchema) => unknown): JsonSchema {
  const { $schema: _dialect, $defs: _defs, $id: _base, id: _id, [NATIVE]: native, ...copy } = node;
  for (const key in copy) if (key.startsWith("x-crax-")) delete copy[key];
  const inner = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(inner) : isObject(value) ? map(value) : value;
  for (const key of NESTED) if (key in copy) copy[key] = inner(copy[key]);
  for (const key of MAPS) {
    if (!isObject(copy[key])) continue;
    copy[key] = Object.fromEntries(Object.entries(copy[key]).map(([k, v]) => [k, inner(v)]));
  }
  // A client should survive a new field, and one name can then serve requests and responses.
  if (side !== "input" && copy.additionalProperties === false) delete copy.additionalProperties;
  if (native) { for (const key of ["minimum", "maximum", "contentEncoding"]) delete copy[key]; }
  // Every integer in JavaScript has these bounds, and Swagger UI would offer them as the example.
  if (copy.minimum === -WIDEST) delete copy.minimum;
  if (copy.maximum === WIDEST) delete copy.maximum;
  Object.assign(copy, exampleFor({ ...copy, [NATIVE]: native }));
  if (typeof copy.default === "bigint") copy.default = String(copy.default);
  // ArkType gives `{}` for a default that JSON cannot hold.
  if (native && isObject(copy.default) && !(copy.default instanceof Date)) delete copy.default;
  return copy;
}

function ownName({ id, title, type }: JsonSchema): string | undefined {
  if (typeof id === "string") return id;
  return type === "object" && typeof title === "string" && /^\w+$/.test(title) ? title : undefined;
}

/** The named schemas of a document. Equal ones are shared, and different ones never collide. */
export class SchemaComponents {
  readonly schemas: Record<string, JsonSchema> = {};
  readonly #names = new Map<string, string>();

  /** A schema as the document holds it. */
  add(schema: StandardSchemaV1, side: Side): JsonSchema {
    const root = jsonSchemaOf(schema, side);
    return this.embed(root, { root, side });
  }

  /** The same for a part of a schema. */
  embed(node: JsonSchema, source: Source): JsonSchema {
    const name = ownName(node);
    return name === undefined ? this.#inline(node, source) : this.#refer(node, name, source);
  }

  #inline(node: JsonSchema, source: Source): JsonSchema {
    const copy = mapSchema(node, source.side, (inner) => this.embed(inner, source));
    if (typeof node.$ref !== "string") return copy;
    const target = resolveRef(source.root, node.$ref);
    const key = pointerKeys(node.$ref).at(-1) ?? "";
    const name = ownName(target) ?? (/^(?:__schema)?\d*$/.test(key) ? "Schema" : key);
    return { ...copy, ...this.#refer(target, name, source) };
  }

  #refer(node: JsonSchema, wanted: string, source: Source): JsonSchema {
    const base = wanted.replace(/[^\w.-]/g, "_").replace(/^__proto__$/, "proto");
    const identity = base + fingerprint(node, source);
    let name = this.#names.get(identity);
    if (name === undefined) {
      const variant = base + (source.side === "input" ? "Input" : "Output");
      name = base;
      for (let count = 1; Object.hasOwn(this.schemas, name); count++) {
        name = count === 1 ? variant : variant + count;
      }
      this.#names.set(identity, name);
      // Reserved first, since the schema may refer to itself.
      this.schemas[name] = {};
      this.schemas[name] = this.#inline(node, source);
    }
    return { $ref: `#/components/schemas/${name}` };
  }
}

/** Text that is equal for equal schemas, whatever their references are called. */
function fingerprint(start: JsonSchema, { root, side }: Source): string {
  const targets = [start];
  function outline(node: JsonSchema): JsonSchema {
    const copy = mapSchema(node, side, outline);
    if (typeof node.$ref !== "string") return copy;
    const target = resolveRef(root, node.$ref);
    if (!targets.includes(target)) targets.push(target);
    return { ...copy, $ref: targets.indexOf(target) };
  }
  const outlines = [];
  for (const target of targets) outlines.push(outline(target));
  return stringify(outlines);
}
