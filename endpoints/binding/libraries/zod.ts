import type { StandardSchemaV1 } from "@standard-schema/spec";
import { Loop, type Run } from "./zod-loop.ts";

type Definition = { type: string } & Record<string, unknown>;

export interface ZodSchema extends StandardSchemaV1 {
  readonly _zod: {
    readonly def: Definition;
    readonly constr: new (definition: Definition) => ZodSchema;
    parent?: ZodSchema;
    run: Run;
  };
}

/** Converts what a `z.preprocess` function gave, for the schema that comes after it. */
export type AfterPreprocess = (value: unknown, next: StandardSchemaV1) => unknown;

/** The members of a definition that run once for each item or key that the client sends. */
const REPEATED = ["element", "rest", "keyType", "valueType", "catchall"];
const SINGLE = ["innerType", "in", "out", "left", "right"];
const LISTED = ["options", "items"];

/** A schema that is another in all but how it runs. */
function runningAs(schema: ZodSchema, run: Run): ZodSchema {
  const internals = Object.create(schema._zod, { run: { value: run } });
  return Object.create(schema, { _zod: { value: internals } });
}

/**
 * Zod cannot be told to stop after some problems. This builds a copy of a schema whose lists and
 * records pass over their remaining items once they have failed and enough problems are known.
 * The copy shares the original's refinements and transforms, and takes exactly what it takes.
 */
export function adaptZod(root: ZodSchema, afterPreprocess?: AfterPreprocess): ZodSchema {
  const copies = new Map<ZodSchema, ZodSchema>();
  let hasIntersection = false;

  function copyOf(schema: ZodSchema): ZodSchema {
    if (!copies.has(schema)) copies.set(schema, rebuild(schema));
    return copies.get(schema)!;
  }

  function rebuild(schema: ZodSchema): ZodSchema {
    const { def, constr } = schema._zod;
    const changes: Record<string, unknown> = {};
    hasIntersection ||= def.type === "intersection";
    // An intersection forgives a key that only one of its sides refuses.
    const loop = new Loop((code) => hasIntersection && code === "invalid_key");
    for (const key of REPEATED) {
      if (!def[key]) continue;
      const item = copyOf(def[key] as ZodSchema);
      changes[key] = runningAs(
        item,
        loop.guard((payload, context) => item._zod.run(payload, context)),
      );
    }
    const repeats = Object.keys(changes).length > 0;
    for (const key of SINGLE) if (def[key]) changes[key] = copyOf(def[key] as ZodSchema);
    for (const key of LISTED) if (def[key]) changes[key] = (def[key] as ZodSchema[]).map(copyOf);
    // These two unfold on use, since a schema may contain itself through them.
    if (def.type === "object") changes.shape = lazily(def.shape as Record<string, ZodSchema>);
    if (def.type === "lazy") {
      changes.getter = () => copyOf((def.getter as () => ZodSchema)());
      changes._cachedInner = undefined;
    }
    if (afterPreprocess && (def.in as ZodSchema | undefined)?._zod.def.type === "transform") {
      const next = changes.out as ZodSchema;
      changes.out = runningAs(next, (payload, context) => {
        payload.value = afterPreprocess(payload.value, def.out as ZodSchema);
        return next._zod.run(payload, context);
      });
    }
    if (Object.keys(changes).length === 0) return schema;
    const copy = new constr(Object.defineProperties({ type: def.type }, {
      ...Object.getOwnPropertyDescriptors(def),
      ...Object.getOwnPropertyDescriptors(changes),
    }));
    // An error map may read the original's metadata.
    copy._zod.parent = schema;
    if (repeats) copy._zod.run = loop.around(copy._zod.run);
    return copy;
  }

  function lazily(shape: Record<string, ZodSchema>): object {
    const copy = { ...shape };
    for (const key of Object.keys(shape)) {
      Object.defineProperty(copy, key, { get: () => copyOf(shape[key]!) });
    }
    return copy;
  }

  return copyOf(root);
}
