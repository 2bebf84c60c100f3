import type { StandardSchemaV1 } from "@standard-schema/spec";
import { bytesOf } from "../bodies/bytes.ts";
import { parseJson } from "../bodies/json.ts";
import { DEFAULT_BODY_SIZE, DEFAULT_DEPTH } from "../bodies/limits.ts";
import { type BodyType, bodyTypeOf, wrongType } from "../bodies/media-type.ts";
import { fieldsOf } from "../bodies/read.ts";
import type { FormValues } from "../errors.ts";
import { jsonSchemaOf, mentionsNative } from "../schemas/json-schema.ts";
import { isObject, shapeOf } from "../schemas/shape.ts";
import type { Run } from "./run.ts";
import { type FieldValue, fromFields, splitName } from "./fields.ts";
import { revive } from "./revive.ts";
import { type Aliases, keyFinder } from "./validate.ts";

export function takesFiles(schema: StandardSchemaV1): boolean {
  return mentionsNative(jsonSchemaOf(schema, "input"), "file");
}

/** Reads a body, and hands what the schema should validate to `next`. */
export type BodyReader = (run: Run, next: (value: unknown) => unknown) => Promise<unknown>;

export function bodyReader(
  schema: StandardSchemaV1,
  { aliases, types }: { aliases: Aliases | undefined; types: readonly BodyType[] | undefined },
): BodyReader {
  const shape = shapeOf(schema, "input");
  const root = jsonSchemaOf(schema, "input");
  const hasFiles = takesFiles(schema);
  const needsReviving = mentionsNative(root, "date") || mentionsNative(root, "bigint");
  const keyOf = keyFinder(aliases);
  const accepted = types ?? ["json", "form"];

  function fromJson(value: unknown): unknown {
    if (aliases && isObject(value) && !Array.isArray(value)) {
      const entries = Object.entries(value).map(([name, item]) => [keyOf(name), item]);
      value = Object.fromEntries(entries.filter(([key]) => key !== undefined));
    }
    return needsReviving ? revive(value, shape) : value;
  }

  return (run, next) => {
    const { request, limits } = run;
    const header = request.headers.get("content-type");
    const type = bodyTypeOf(header);
    const depth = limits?.depth ?? DEFAULT_DEPTH;
    if (header !== null && !(type && accepted.includes(type))) throw wrongType(header, accepted);
    if (type === "form") {
      // Only a route that takes files gets the larger default limit of uploads.
      const bodySize = limits?.bodySize ?? (hasFiles ? undefined : DEFAULT_BODY_SIZE);
      return fieldsOf(request, { ...limits, bodySize }).then((fields) => {
        run.fields = fields;
        return next(fromFields(fields, shape, { isForm: true, depth, keyOf }));
      });
    }
    return bytesOf(request, limits, (bytes) => {
      if (bytes.length === 0) return next(undefined);
      if (header === null) throw wrongType(header, accepted);
      return next(fromJson(parseJson(bytes, { request, header, depth })));
    });
  };
}

/** What a page may put back into its form. */
export function formValues(fields: readonly [string, FieldValue][] = []): FormValues {
  const values: FormValues = Object.create(null);
  for (const [name, value] of fields) {
    if (typeof value !== "string" || /password/i.test(name)) continue;
    const key = splitName(name).join(".");
    const earlier = values[key];
    if (Array.isArray(earlier)) earlier.push(value);
    else values[key] = earlier === undefined ? value : [earlier, value];
  }
  return values;
}
