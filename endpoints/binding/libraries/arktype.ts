import type { StandardSchemaV1 } from "@standard-schema/spec";
import { MAX_ISSUES } from "../reading.ts";

/** What ArkType passes through one validation. */
interface Traversal {
  readonly root: unknown;
  readonly currentBranch: unknown;
  readonly errors: { readonly issues: readonly StandardSchemaV1.Issue[] };
  addError?(error: unknown): unknown;
}

export interface ArkTypeSchema extends StandardSchemaV1 {
  /** The scope, with its settings. */
  readonly $?: {
    type?(definition: "unknown"): {
      pipe(morph: (value: unknown, traversal: Traversal) => unknown): (value: unknown) => Traversal;
    };
  };
}

/**
 * ArkType reports all problems or one, by a setting of the user's scope. So for the length of one
 * validation, which is never asynchronous, its traversals count their errors and end at the limit.
 */
export function boundedArkType(schema: ArkTypeSchema): StandardSchemaV1.Props["validate"] {
  const standard = schema["~standard"];
  const sample = schema.$?.type?.("unknown").pipe((_, traversal) => traversal)(0);
  const addError = sample?.addError;
  if (!addError) return (value) => standard.validate(value);
  const prototype = Object.getPrototypeOf(sample);

  return (value) => {
    const own = Object.getOwnPropertyDescriptor(prototype, "addError");
    const counts = new Map<Traversal, number>();
    let full: Traversal | undefined;
    prototype.addError = function (this: Traversal, error: unknown) {
      // A union tries its next branch after an error, and a morph may validate something else.
      if (this.root === value && !this.currentBranch) {
        const count = counts.get(this) ?? 0;
        if (count === MAX_ISSUES) throw full = this;
        counts.set(this, count + 1);
      }
      return addError.call(this, error);
    };
    try {
      return standard.validate(value);
    } catch (error) {
      if (!full || error !== full) throw error;
      return { issues: full.errors.issues };
    } finally {
      if (own) Object.defineProperty(prototype, "addError", own);
      else delete prototype.addError;
    }
  };
}
