import { stringify } from "../schemas/json-schema.ts";
import { combine, type Json } from "./sources.ts";

// OpenAPI takes `/posts/{id}` and `/posts/{slug}` for one path, which has one operation per method.

const PARAMETER = /\{([^}]*)\}/g;

/** Text that is equal for paths that differ only in their parameters' names. */
export function outlineOf(path: string): string {
  return path.replace(PARAMETER, "{}");
}

/** Gives an operation's path parameters the names that they have in the path `to`. */
export function renameParameters(
  operation: Json,
  { from, to }: { from: string; to: string },
): void {
  const [own, wanted] = [from, to].map((path) => [...path.matchAll(PARAMETER)].map((it) => it[1]));
  for (const parameter of operation.parameters as Json[] ?? []) {
    const name = parameter.in === "path" && wanted![own!.indexOf(parameter.name as string)];
    if (!name || name === parameter.name) continue;
    if (parameter.schema) parameter.schema = { title: parameter.name, ...parameter.schema };
    parameter.name = name;
  }
}

/** Joins two maps, with `join` for the keys that both have. */
function joinMaps(first: unknown, second: unknown, join: (a: Json, b: Json) => Json) {
  if (!first || !second) return first ?? second;
  const joined = { ...first as Record<string, Json> };
  for (const [key, value] of Object.entries(second)) {
    joined[key] = joined[key] ? join(joined[key], value) : value;
  }
  return joined;
}

/** A parameter, a body, a response or a media type that allows what either does. */
function either(first: Json, second: Json): Json {
  const schemas = [first.schema, second.schema] as Json[];
  return {
    ...second,
    ...first,
    required: first.required && (second.required ?? false),
    schema: schemas.every(Boolean) ? combine("anyOf", schemas) : undefined,
    content: joinMaps(first.content, second.content, either),
  };
}

function eitherParameters(first: Json[] = [], second: Json[] = []): Json[] | undefined {
  const keyOf = (parameter: Json) => stringify([parameter.in, parameter.name, parameter.$ref]);
  const groups = new Map<string, Json[]>();
  for (const parameter of [...first, ...second]) {
    groups.set(keyOf(parameter), [...groups.get(keyOf(parameter)) ?? [], parameter]);
  }
  const joined = [...groups.values()].map(([one, other]) =>
    other ? either(one!, other) : { ...one, required: one!.required && one!.in === "path" }
  );
  return joined.length > 0 ? joined : undefined;
}

/** One operation for two routes that only the values of their parameters tell apart. */
export function eitherOperation(first: Json, second: Json): Json {
  const both = <Value>(key: string) =>
    [first[key], second[key]].filter((value) => value !== undefined) as Value[];
  const distinct = (
    values: unknown[],
  ) => [...new Map(values.map((it) => [stringify(it), it])).values()];
  const [body, otherBody] = both<Json>("requestBody");
  const security = [first.security, second.security] as (Json[] | undefined)[];
  return {
    ...second,
    ...first,
    summary: distinct(both("summary")).join(" / ") || undefined,
    description: distinct(both("description")).join("\n\n") || undefined,
    operationId: first.operationId ?? second.operationId,
    deprecated: first.deprecated && second.deprecated,
    tags: both("tags").length > 0 ? distinct(both("tags").flat()) : undefined,
    parameters: eitherParameters(first.parameters as Json[], second.parameters as Json[]),
    requestBody: body && (otherBody ? either(body, otherBody) : { ...body, required: false }),
    responses: joinMaps(first.responses, second.responses, either),
    security: security.some(Boolean)
      ? distinct(security.flatMap((options) => options?.length ? options : [{}]))
      : undefined,
  };
}
