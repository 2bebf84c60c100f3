import { stringify } from "../schemas/json-schema.ts";
import type { EndpointSpec } from "../spec.ts";
import { eitherOperation, outlineOf, renameParameters } from "./alike-paths.ts";
import { SchemaComponents } from "./components.ts";
import { describeOperation } from "./operation.ts";
import type { DocumentedRoute } from "./route.ts";
import { SecurityComponents } from "./security.ts";
import { type Json, merge } from "./sources.ts";

/** The top level of the document. Other keys of OpenAPI are merged over what is generated. */
export interface OpenApiOptions {
  /** The title, the version and more. Default: "API", "0.0.0". */
  readonly info?: { readonly title: string; readonly version: string; [key: string]: unknown };
  /** Default: the base path that a proxy strips, if there is one. */
  readonly servers?: readonly { readonly url: string; [key: string]: unknown }[];
  /** Chooses the routes to describe. Default: all that are not hidden. */
  readonly include?: (route: DocumentedRoute) => boolean;
  /** `tags`, `components`, `security`, `webhooks`, extensions and so on. */
  readonly [key: string]: unknown;
}

/** An OpenAPI 3.1 document, as plain JSON data. */
export interface OpenApiDocument {
  /** The version of OpenAPI. */
  openapi: string;
  /** The operations, by path and lower-case method. */
  paths: Record<string, Record<string, Record<string, unknown>>>;
  /** `info`, `components` and the rest. */
  [key: string]: unknown;
}

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];

function methodsOf({ methods, meta }: DocumentedRoute): string[] {
  // A handler for every method is listed once, under the likeliest.
  const likeliest = (meta.binding as EndpointSpec | undefined)?.body ? "post" : "get";
  return methods.map((method) => method === "*" ? likeliest : method.toLowerCase())
    .filter((method) => METHODS.includes(method));
}

export async function createDocument(
  routes: readonly DocumentedRoute[],
  { include = () => true, ...extra }: OpenApiOptions,
): Promise<OpenApiDocument> {
  const schemas = new SchemaComponents();
  const security = new SecurityComponents();
  const paths: OpenApiDocument["paths"] = {};
  const ids = new Set<string>();
  const firstPaths = new Map<string, string>();
  const served = new Set<string>();

  for (const route of routes) {
    if (route.path === undefined || route.meta.hidden || !include(route)) continue;
    const methods = methodsOf(route);
    const outline = outlineOf(route.path);
    const byMethod = route.meta.byMethod as Record<string, Json | undefined> | undefined;
    for (const method of methods) {
      const own = byMethod?.[method.toUpperCase()] ?? {};
      // Of two routes that match the same requests, only the first ever runs.
      const reach = stringify([method, outline, route.params.map(({ schema }) => schema)]);
      if (own.hidden || served.has(reach)) continue;
      served.add(reach);
      const metas = [route.meta, own];
      const operation = await describeOperation(route, { metas, schemas, security }).catch(
        (cause) => {
          const label = `${method.toUpperCase()} ${route.path}`;
          throw new TypeError(`Cannot describe ${label}: ${cause?.message}`, { cause });
        },
      );
      const named = route.name && methods.length > 1 ? `${route.name}_${method}` : route.name;
      const base = operation.operationId as string | undefined ?? named;
      if (base !== undefined) {
        let id = base;
        for (let count = 2; ids.has(id); count++) id = `${base}_${count}`;
        ids.add(operation.operationId = id);
      }
      const path = firstPaths.get(outline) ?? route.path;
      firstPaths.set(outline, path);
      renameParameters(operation, { from: route.path, to: path });
      const item = paths[path] ??= {};
      item[method] = item[method] ? eitherOperation(item[method], operation) : operation;
    }
  }

  // Swagger UI shows its "Authorize" button even for an empty list of schemes.
  const securitySchemes = Object.keys(security.schemes).length > 0 ? security.schemes : undefined;
  const components = { schemas: schemas.schemas, securitySchemes };
  const generated = {
    openapi: "3.1.0",
    info: { title: "API", version: "0.0.0" },
    paths,
    components,
  };
  const given = Object.entries(extra).filter(([, value]) => value !== undefined);
  const document = merge(generated, Object.fromEntries(given));
  return JSON.parse(stringify(document));
}
