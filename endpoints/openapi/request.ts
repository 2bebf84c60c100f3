import { PARAMETER_PARTS } from "../binding/binder.ts";
import { takesFiles } from "../binding/body.ts";
import { wireName } from "../binding/validate.ts";
import { MULTIPART, URL_ENCODED } from "../bodies/media-type.ts";
import { type JsonSchema, jsonSchemaOf } from "../schemas/json-schema.ts";
import { type Shape, shapeOf } from "../schemas/shape.ts";
import type { EndpointSpec } from "../spec.ts";
import type { SchemaComponents } from "./components.ts";
import { encodingOf } from "./encodings.ts";
import { combine, type Json } from "./sources.ts";

/** The top-level members of one part of a spec, under the names that clients use. */
function membersOf(
  spec: EndpointSpec,
  part: "path" | "query" | "headers" | "cookies" | "body",
  components: SchemaComponents,
) {
  const shape = shapeOf(spec[part]!, "input");
  const source = { root: jsonSchemaOf(spec[part]!, "input"), side: "input" } as const;
  const place = PARAMETER_PARTS.find(([name]) => name === part)?.[1] ?? "body";
  const separators = spec.separators?.[part as "query"] ?? {};
  const objects = shape.branches.filter((branch) => branch.kind === "object");
  const embed = ({ nodes }: Shape) =>
    combine("allOf", nodes.map((node) => components.embed(node, source)));
  return shape.keys.map((key) => {
    const shapes = objects.flatMap((branch) => branch.properties.get(key) ?? []);
    return {
      name: wireName(key, spec.aliases?.[part]),
      schema: combine("anyOf", shapes.map(embed)),
      required: objects.every((branch) => branch.required.has(key)),
      encoding: encodingOf(shapes, { place, separator: separators[key] }),
    };
  });
}

export function parametersOf(spec: EndpointSpec, components: SchemaComponents): Json[] {
  return PARAMETER_PARTS.filter(([part]) => spec[part]).flatMap(([part, place]) =>
    membersOf(spec, part, components).map(({ name, schema, required, encoding }) => ({
      name,
      in: place,
      required: required || place === "path",
      description: schema.description,
      deprecated: schema.deprecated,
      ...encoding && "contentType" in encoding
        ? { content: { [encoding.contentType]: { schema } } }
        : { ...encoding, schema: withoutNull(schema) },
    }))
  );
}

/** Text has no null, and Swagger UI offers no fitting input for a choice between null and a type. */
function withoutNull(schema: JsonSchema): JsonSchema {
  const { anyOf, type, default: fallback, ...rest } = schema;
  const types = [type ?? []].flat().filter((name) => name !== "null");
  const options = (anyOf as JsonSchema[] ?? []).filter((option) => option.type !== "null");
  const own = { ...rest, ...fallback !== null && fallback !== undefined && { default: fallback } };
  if (anyOf) return options.length === 1 ? { ...options[0], ...own } : schema;
  return Array.isArray(type) && types.length === 1 ? { type: types[0], ...own } : schema;
}

function objectOf(members: ReturnType<typeof membersOf>): JsonSchema {
  return {
    type: "object",
    properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
    required: members.filter((member) => member.required).map((member) => member.name),
  };
}

function jsonSchema(spec: EndpointSpec, components: SchemaComponents): JsonSchema {
  if (!spec.aliases?.body) return components.add(spec.body!, "input");
  return objectOf(membersOf(spec, "body", components));
}

/** A form is one list of fields, so a union shows those of all its alternatives. */
function formSchema(spec: EndpointSpec, components: SchemaComponents): JsonSchema {
  const members = membersOf(spec, "body", components);
  const fields = members.map((member) => ({ ...member, schema: withoutNull(member.schema) }));
  const isUnion = shapeOf(spec.body!, "input").branches.length > 1;
  const differs = fields.some(({ schema }, index) => schema !== members[index]!.schema);
  return members.length > 0 && (isUnion || differs)
    ? objectOf(fields)
    : jsonSchema(spec, components);
}

export async function requestBodyOf(
  sources: readonly EndpointSpec[],
  components: SchemaComponents,
): Promise<Json | undefined> {
  const specs = sources.filter((spec) => spec.body);
  if (specs.length === 0) return undefined;
  const schemaBy = (describe: typeof jsonSchema) =>
    combine("allOf", specs.map((spec) => describe(spec, components)));
  const hasFiles = specs.some((spec) => takesFiles(spec.body!));
  const types = [specs.findLast((spec) => spec.bodyType)?.bodyType ?? (hasFiles ? "form" : "json")];

  function form(): Json {
    const encodings = specs.flatMap((spec) => membersOf(spec, "body", components))
      .flatMap(({ name, encoding }) => encoding ? [[name, encoding]] : []);
    const encoding = encodings.length > 0 ? Object.fromEntries(encodings) : undefined;
    return { schema: schemaBy(formSchema), encoding };
  }

  const content = Object.fromEntries(
    types.flat().map((type) =>
      type === "json"
        ? ["application/json", { schema: schemaBy(jsonSchema) }]
        : [hasFiles ? MULTIPART : URL_ENCODED, form()]
    ),
  );
  const needs = await Promise.all(specs.map(needsBody));
  return { required: needs.includes(true), content };
}

/** JSON Schema cannot say that a whole value is optional, so the schema is asked. */
async function needsBody({ body }: EndpointSpec): Promise<boolean> {
  try {
    return (await body!["~standard"].validate(undefined)).issues !== undefined;
  } catch {
    return true;
  }
}
