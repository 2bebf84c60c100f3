import { PARAMETER_PARTS } from "../binding/binder.ts";
import { takesFiles } from "../binding/body.ts";
import { wireName } from "../binding/validate.ts";
import { MULTIPART, URL_ENCODED } from "../bodies/media-type.ts";
import { type JsonSchema, jsonSchemaOf, stringify } from "../schemas/json-schema.ts";
import { type Shape, shapeOf } from "../schemas/shape.ts";
import type { EndpointSpec } from "../spec.ts";
import type { SchemaComponents } from "./components.ts";
import type { Json } from "./sources.ts";

function combine(keyword: "anyOf" | "allOf", schemas: JsonSchema[]): JsonSchema {
  const distinct = [...new Map(schemas.map((one) => [stringify(one), one])).values()];
  return distinct.length > 1 ? { [keyword]: distinct } : distinct[0] ?? {};
}

/** The top-level members of one part of a spec, under the names that clients use. */
function membersOf(
  spec: EndpointSpec,
  part: "path" | "query" | "headers" | "cookies" | "body",
  components: SchemaComponents,
) {
  const shape = shapeOf(spec[part]!, "input");
  const source = { root: jsonSchemaOf(spec[part]!, "input"), side: "input" } as const;
  const objects = shape.branches.filter((branch) => branch.kind === "object");
  const embed = ({ nodes }: Shape) =>
    combine("allOf", nodes.map((node) => components.embed(node, source)));
  return shape.keys.map((key) => {
    const shapes = objects.flatMap((branch) => branch.properties.get(key) ?? []);
    return {
      name: wireName(key, spec.aliases?.[part]),
      schema: combine("anyOf", shapes.map(embed)),
      required: objects.every((branch) => branch.required.has(key)),
      isObject: shapes.some((member) => member.find("object")),
    };
  });
}

export function parametersOf(spec: EndpointSpec, components: SchemaComponents): Json[] {
  return PARAMETER_PARTS.filter(([part]) => spec[part]).flatMap(([part, place]) =>
    membersOf(spec, part, components).map(({ name, schema, required, isObject }) => ({
      name,
      in: place,
      required: required || place === "path",
      description: schema.description,
      deprecated: schema.deprecated,
      ...isObject && place === "query" ? { style: "deepObject", explode: true } : {},
      schema,
    }))
  );
}

function bodySchema(spec: EndpointSpec, components: SchemaComponents): JsonSchema {
  if (!spec.aliases?.body) return components.add(spec.body!, "input");
  const members = membersOf(spec, "body", components);
  return {
    type: "object",
    properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
    required: members.filter((member) => member.required).map((member) => member.name),
  };
}

export async function requestBodyOf(
  sources: readonly EndpointSpec[],
  components: SchemaComponents,
): Promise<Json | undefined> {
  const specs = sources.filter((spec) => spec.body);
  if (specs.length === 0) return undefined;
  const schema = combine("allOf", specs.map((spec) => bodySchema(spec, components)));
  const hasFiles = specs.some((spec) => takesFiles(spec.body!));
  const types = [specs.findLast((spec) => spec.bodyType)?.bodyType ?? (hasFiles ? "form" : "json")];
  // Without this a client would flatten `address[city]` to `city`.
  const nested = specs.flatMap((spec) =>
    types.flat().includes("form") ? membersOf(spec, "body", components) : []
  ).filter((member) => member.isObject);
  const encoding = nested.length === 0 ? undefined : Object.fromEntries(
    nested.map(({ name }) => [name, { style: "deepObject", explode: true }]),
  );
  const content = Object.fromEntries(
    types.flat().map((type) =>
      type === "json"
        ? ["application/json", { schema }]
        : [hasFiles ? MULTIPART : URL_ENCODED, { schema, encoding }]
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
