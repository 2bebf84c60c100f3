import { stringify } from "../schemas/json-schema.ts";
import { isObject } from "../schemas/shape.ts";
import type { EndpointSpec } from "../spec.ts";

export type Json = Record<string, unknown>;
type Meta = { readonly [key: string]: unknown };

/** Everything that has a say in an operation: each `meta`, and those of its dependencies. */
export function sourcesOf(metas: readonly Meta[]): EndpointSpec[] {
  const sources: EndpointSpec[] = [];
  const seen = new Set<object>();
  function visit(meta: Meta | undefined): void {
    if (!meta || seen.has(meta)) return;
    seen.add(meta);
    const spec = meta.binding as EndpointSpec | undefined;
    for (const source of Object.values(spec?.deps ?? {})) visit((source as { meta?: Meta })?.meta);
    if (spec) sources.push(spec);
    sources.push({ openapi: meta.openapi, securitySchemes: meta.securitySchemes } as EndpointSpec);
  }
  metas.forEach(visit);
  return sources;
}

/** Merges objects at every level; anything else in `extra` replaces what is there. */
export function merge(base: unknown, extra: unknown): unknown {
  if (!isObject(base) || !isObject(extra) || Array.isArray(extra) || "$ref" in extra) return extra;
  const merged = Object.entries(extra).map(([key, value]) => [key, merge(base[key], value)]);
  return { ...base, ...Object.fromEntries(merged) };
}

export function combine(keyword: "anyOf" | "allOf", schemas: Json[]): Json {
  const distinct = [...new Map(schemas.map((one) => [stringify(one), one])).values()];
  return distinct.length > 1 ? { [keyword]: distinct } : distinct[0] ?? {};
}
