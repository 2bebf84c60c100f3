import type { StandardSchemaV1 } from "@standard-schema/spec";
import { MAX_ISSUES } from "../reading.ts";

interface Payload {
  value: unknown;
  issues: { code?: string; message?: string; continue?: boolean | undefined }[];
}

/** What Zod passes through one validation. */
interface Context {
  [SPENT]?: number;
}

type Run = (payload: Payload, context: Context) => Payload | Promise<Payload>;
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

const SPENT: unique symbol = Symbol("issues");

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
      if (def[key]) changes[key] = loop.guard(copyOf(def[key] as ZodSchema));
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

/** One pass over the items of a list or a record. */
interface Pass {
  readonly payload: Payload;
  /** How many issues there were before it began. */
  readonly start: number;
  /** How many issues came from asynchronous items. */
  late: number;
  hasStopped: boolean;
}

/** Watches the loop of one list or record. Zod starts all items before it awaits any. */
class Loop {
  readonly #isForgivable: (code: string | undefined) => boolean;
  #pass: Pass | undefined;

  constructor(isForgivable: (code: string | undefined) => boolean) {
    this.#isForgivable = isForgivable;
  }

  around(run: Run): Run {
    return (payload, context) => {
      const outer = this.#pass;
      this.#pass = { payload, start: payload.issues.length, late: 0, hasStopped: false };
      try {
        return run(payload, context);
      } finally {
        this.#pass = outer;
      }
    };
  }

  guard(item: ZodSchema): ZodSchema {
    return runningAs(item, (payload, context) => {
      const pass = this.#pass;
      if (pass && (pass.hasStopped ||= this.#stops(pass, context))) return payload;
      const result = item._zod.run(payload, context);
      if (result instanceof Promise) {
        return pass ? result.then((late) => limit(late, pass)) : result;
      }
      if (result.issues.length > 0) context[SPENT] = (context[SPENT] ?? 0) + result.issues.length;
      return result;
    });
  }

  #stops({ payload: { issues }, start }: Pass, context: Context): boolean {
    const own = issues.length - start;
    // What inner lists and refused alternatives found is counted too, some of it more than once.
    if (own === 0 || own < MAX_ISSUES && (context[SPENT] ?? 0) < 4 * MAX_ISSUES) return false;
    if (this.#isForgivable(issues.at(-1)!.code)) return false;
    abort(issues);
    return true;
  }
}

/** Keeps later refinements and transforms from the items that were passed over. */
function abort(issues: Payload["issues"]): void {
  const last = issues.at(-1)!;
  if (last.continue) last.continue = undefined;
  // Unknown keys alone do not stop a pipe.
  if (last.code !== "unrecognized_keys") return;
  issues.push({ code: "custom", message: "The items that follow were not checked" });
}

function limit(result: Payload, pass: Pass): Payload {
  if (result.issues.length === 0) return result;
  if (pass.late >= MAX_ISSUES) return { ...result, issues: [] };
  if ((pass.late += result.issues.length) >= MAX_ISSUES) abort(result.issues);
  return result;
}
