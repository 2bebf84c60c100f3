import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { toJsonSchema } from "@valibot/to-json-schema";

export type JsonSchema = Record<string, unknown>;
export type Side = "input" | "output";

/** Marks what JSON has no type for. The rest of such a schema describes the value on the wire. */
export const NATIVE = "x-crax-native";

const natives: Record<string, JsonSchema | undefined> = {
  date: { type: "string", format: "date-time", [NATIVE]: "date" },
  bigint: { type: "string", pattern: "^-?\\d+$", [NATIVE]: "bigint" },
  file: { type: "string", format: "binary", [NATIVE]: "file" },
};
natives.blob = natives.file;

function nativeNamed(name: unknown): JsonSchema | undefined {
  const key = String(name).toLowerCase();
  return Object.hasOwn(natives, key) ? natives[key] : undefined;
}

interface ZodNode {
  zodSchema: { _zod: { def: { type: string }; bag: { Class?: { name: string } } } };
  jsonSchema: JsonSchema;
}

interface ArkTypeGap {
  code: string;
  base: JsonSchema;
  domain?: string;
  proto?: { name: string };
}

const libraryOptions: Record<string, Record<string, unknown>> = {
  zod: {
    unrepresentable: "any",
    override({ zodSchema: { _zod: { def, bag } }, jsonSchema }: ZodNode) {
      Object.assign(jsonSchema, nativeNamed(def.type === "custom" ? bag.Class?.name : def.type));
    },
  },
  arktype: {
    fallback: {
      default: ({ code, base, domain, proto }: ArkTypeGap) => ({
        ...base,
        ...nativeNamed(proto?.name ?? domain ?? code),
      }),
    },
  },
};

// After one of these, Valibot's converter would go on describing the value as it was before.
const RESHAPING =
  /^(?:(?:raw_)?transform|(?:map|reduce)_items|find_item|parse_.*|to_(?!.*_(?:case|value)$).*)$/;

function fromValibot(schema: StandardSchemaV1, side: Side): JsonSchema {
  return toJsonSchema(schema as never, {
    target: "draft-2020-12",
    typeMode: side,
    errorMode: "ignore",
    overrideSchema({ valibotSchema }) {
      const { type, class: of } = valibotSchema as { type: string; class?: { name: string } };
      return nativeNamed(of?.name ?? type);
    },
    overrideAction: ({ valibotAction }) => RESHAPING.test(valibotAction.type) ? {} : undefined,
  }) as JsonSchema;
}

function convert(schema: StandardSchemaV1, side: Side): JsonSchema {
  const { vendor, jsonSchema } = schema["~standard"] as Partial<StandardJSONSchemaV1.Props>;
  if (vendor === "valibot" && "kind" in schema) return fromValibot(schema, side);
  const options = { target: "draft-2020-12", libraryOptions: libraryOptions[vendor!] };
  return jsonSchema?.[side](options) ?? {};
}

const cache = { input: new WeakMap<object, JsonSchema>(), output: new WeakMap() };

/** Describes what a schema takes or gives; `{}` if its library cannot tell. */
export function jsonSchemaOf(schema: StandardSchemaV1, side: Side): JsonSchema {
  if (!cache[side].has(schema)) cache[side].set(schema, convert(schema, side));
  return cache[side].get(schema)!;
}

/** The keys that a local `$ref` walks through. */
export function pointerKeys(ref: string): string[] {
  return ref.split("/").slice(1).map((key) => {
    const text = /^(?:[^%]|%[\da-f]{2})*$/i.test(key) ? decodeURIComponent(key) : key;
    return text.replaceAll("~1", "/").replaceAll("~0", "~");
  });
}

export function resolveRef(root: JsonSchema, ref: string): JsonSchema {
  const found = pointerKeys(ref).reduce((node, key) => node?.[key] as JsonSchema, root);
  if (!ref.startsWith("#") || !found) {
    throw new TypeError(`Cannot read schema: the reference "${ref}" leads nowhere`);
  }
  return found;
}

/** `JSON.stringify`, with big integers as strings. */
export function stringify(value: unknown): string {
  return JSON.stringify(value, (_, item) => typeof item === "bigint" ? String(item) : item);
}

const texts = new WeakMap<JsonSchema, string>();

export function mentionsNative(root: JsonSchema, kind: "date" | "bigint" | "file"): boolean {
  if (!texts.has(root)) texts.set(root, stringify(root));
  return texts.get(root)!.includes(`"${NATIVE}":"${kind}"`);
}
