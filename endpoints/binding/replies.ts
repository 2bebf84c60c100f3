import type { StandardSchemaV1 } from "@standard-schema/spec";
import { andThen, type Eventually } from "../eventually.ts";
import { jsonSchemaOf, mentionsNative, stringify } from "../schemas/json-schema.ts";
import { prune } from "../schemas/prune.ts";
import { shapeOf } from "../schemas/shape.ts";
import type { EndpointSpec, ResponseSpec } from "../spec.ts";
import { pathOf } from "./validate.ts";

export function describeResponse(entry: StandardSchemaV1 | ResponseSpec): ResponseSpec {
  return "~standard" in entry ? { schema: entry } : entry;
}

/** The status of a plain return value, if the spec settles it. */
export function successStatus({ status, responses = {} }: EndpointSpec): number | undefined {
  return status ?? Object.keys(responses).map(Number).find((code) => code >= 200 && code < 300);
}

type Filter = (value: unknown) => Eventually<unknown>;

/** By status, the functions that validate a value and drop its undeclared fields. */
export function createFilters({ responses = {} }: EndpointSpec): Map<number, Filter> {
  const filters = new Map<number, Filter>();
  for (const [status, entry] of Object.entries(responses)) {
    const { schema } = describeResponse(entry);
    let filter: Filter | undefined;
    if (!schema) continue;
    filters.set(Number(status), (value) => (filter ??= createFilter(schema, status))(value));
  }
  return filters;
}

function createFilter(schema: StandardSchemaV1, status: string): Filter {
  const standard = schema["~standard"];
  const output = shapeOf(schema, "output");
  // Other libraries hand unknown keys to a transformation, whose result has no known shape.
  const input = ["zod", "valibot"].includes(standard.vendor) ? undefined : shapeOf(schema, "input");
  const hasBigInts = mentionsNative(jsonSchemaOf(schema, "output"), "bigint");
  return (value) =>
    andThen(standard.validate(input ? prune(value, input, true) : value), (result) => {
      if (result.issues) {
        // The messages may quote the very values that must not leave, so they stay out of logs.
        const places = Array.from(result.issues, (issue) => pathOf(issue).join(".") || "the value");
        const wrong = places.slice(0, 10).join(", ");
        throw new TypeError(`Cannot send response ${status}: its schema refuses ${wrong}`);
      }
      const pruned = prune(result.value, output);
      return hasBigInts && pruned !== undefined ? JSON.parse(stringify(pruned)) : pruned;
    });
}
