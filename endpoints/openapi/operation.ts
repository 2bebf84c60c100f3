import { STATUS_CODES } from "node:http";
import { describeResponse, successStatus } from "../sending/replies.ts";
import { type Kind, type Shape, shapeOf } from "../schemas/shape.ts";
import type { EndpointSpec, ResponseSpec } from "../spec.ts";
import type { SchemaComponents } from "./components.ts";
import { parametersOf, requestBodyOf } from "./request.ts";
import type { DocumentedRoute } from "./route.ts";
import type { SecurityComponents } from "./security.ts";
import { type Json, merge, sourcesOf } from "./sources.ts";

const ISSUE = {
  id: "ValidationIssue",
  type: "object",
  properties: {
    loc: { type: "array", items: { type: ["string", "integer"] } },
    msg: { type: "string" },
    type: { type: "string" },
    in: { type: "string", enum: ["path", "query", "header", "cookie", "body"] },
  },
  required: ["loc", "msg", "type", "in"],
};

interface Context {
  readonly metas: readonly DocumentedRoute["meta"][];
  readonly schemas: SchemaComponents;
  readonly security: SecurityComponents;
}

export async function describeOperation(route: DocumentedRoute, context: Context): Promise<Json> {
  const { metas, schemas, security } = context;
  const sources = sourcesOf([...route.middleware, ...metas]);
  const own = (metas.findLast((meta) => meta.binding)?.binding ?? {}) as EndpointSpec;
  const { summary, description, operationId, deprecated } = own;
  const responses = responsesOf(own, sources, schemas);
  const requestBody = await requestBodyOf(sources, schemas);

  let operation: Json = { summary, description, operationId, deprecated, requestBody, responses };
  const tags = [...route.tags, ...own.tags ?? []];
  const parameters = new Map<string, Json>();
  function addParameter(parameter: Json): void {
    const name = String(parameter.$ref ?? parameter.name);
    const key = `${parameter.in} ${parameter.in === "header" ? name.toLowerCase() : name}`;
    const earlier = parameters.get(key);
    // A dependency may be used on a path that lacks its optional parameter.
    if (parameter.in === "path" && !earlier) return;
    const required = earlier?.required ? { required: true } : {};
    // A parameter is described by a schema or by a media type, never by both.
    const other = parameter.content
      ? { schema: undefined, style: undefined, explode: undefined }
      : parameter.schema
      ? { content: undefined }
      : {};
    parameters.set(key, { ...earlier, ...other, ...parameter, ...required });
  }
  for (const { name, schema } of route.params) {
    parameters.set(`path ${name}`, { name, in: "path", required: true, schema });
  }
  for (const source of sources) parametersOf(source, schemas).forEach(addParameter);
  for (const { openapi = {} } of sources) {
    const { parameters: more = [], tags: moreTags = [], security: _, ...rest } = openapi;
    (more as Json[]).forEach(addParameter);
    tags.push(...moreTags as string[]);
    operation = merge(operation, rest) as Json;
  }

  const described = operation.responses as Json;
  if (!Object.keys(described).some((status) => /^[123]/.test(status))) {
    operation.responses = { 200: { description: "OK" }, ...described };
  }
  return {
    tags: tags.length > 0 ? [...new Set(tags)] : undefined,
    parameters: parameters.size > 0 ? [...parameters.values()] : undefined,
    ...operation,
    security: security.requirements(sources),
  };
}

function responsesOf(own: EndpointSpec, sources: EndpointSpec[], schemas: SchemaComponents): Json {
  const responses: Json = {};
  const success = successStatus(own);
  const declared = { ...success === undefined ? {} : { [success]: {} }, ...own.responses };
  for (const [status, entry] of Object.entries(declared)) {
    responses[status] = responseOf(status, describeResponse(entry), schemas);
  }
  const issues = (description: string) => {
    const items = schemas.embed(ISSUE, { root: ISSUE, side: "output" });
    return { description, content: { "application/json": { schema: { type: "array", items } } } };
  };
  if (sources.some((spec) => spec.query ?? spec.headers ?? spec.cookies ?? spec.body)) {
    responses[422] ??= issues("The request is not valid");
  }
  if (sources.some((spec) => spec.path)) responses[404] ??= issues("The path is not valid");
  return responses;
}

function responseOf(status: string, spec: ResponseSpec, schemas: SchemaComponents): Json {
  const { schema, headers, description = STATUS_CODES[status] ?? `Status ${status}` } = spec;
  const isEmpty = ["204", "205", "304"].includes(status);
  if (isEmpty || !schema && !spec.contentType) return { description, headers };
  const types = spec.contentType ? [spec.contentType] : mediaTypesOf(shapeOf(schema!, "encoded"));
  const media = { schema: schema && schemas.add(schema, "encoded") };
  return { description, headers, content: Object.fromEntries(types.map((type) => [type, media])) };
}

const MEDIA_TYPES: Partial<Record<Kind, string>> = {
  string: "text/plain",
  bigint: "text/plain",
  file: "application/octet-stream",
};

/** What a router labels the values of a shape with. */
function mediaTypesOf({ branches }: Shape): string[] {
  return [...new Set(branches.map(({ kind }) => MEDIA_TYPES[kind] ?? "application/json"))];
}
