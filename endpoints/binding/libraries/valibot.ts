import type { StandardSchemaV1 } from "@standard-schema/spec";
import { MAX_ISSUES } from "../reading.ts";

interface Config {
  readonly abortEarly?: boolean;
}

export interface ValibotSchema extends StandardSchemaV1 {
  "~run"(dataset: unknown, config: Config): unknown;
}

/** Valibot asks once for each problem, and again at each level that the problem passes. */
const MAX_QUESTIONS = 6 * MAX_ISSUES;

/** Validates with a setting `abortEarly` that turns true once there are enough problems. */
export function boundedValibot(schema: ValibotSchema): StandardSchemaV1.Props["validate"] {
  return (value) => {
    const run = schema["~run"];
    const restore = () => Reflect.set(schema, "~run", run);
    let questions = 0;
    // Only Valibot's own call has the user's global settings, such as the language.
    Reflect.set(schema, "~run", (dataset: unknown, config: Config) => {
      restore();
      return run.call(schema, dataset, {
        ...config,
        get abortEarly() {
          return config.abortEarly || ++questions > MAX_QUESTIONS;
        },
      });
    });
    try {
      return schema["~standard"].validate(value);
    } finally {
      restore();
    }
  };
}
