import { RequestValidationError } from "../errors.ts";
import type { Eventually } from "../eventually.ts";
import { inputWith } from "../fast-path.ts";
import type { BindingSpec } from "../spec.ts";
import { bodyReader } from "./body.ts";
import type { Separators } from "./fields/fields.ts";
import { cookiesReader, headersReader, pathReader, queryReader } from "./parameters.ts";
import type { Run } from "./run.ts";
import { createValidator } from "./validate.ts";

/** The argument of a handler. */
export type Input = Record<string, unknown>;

/** Fills `input` with the parts that a spec declares, or `run.issues` with their problems. */
export type Binder = (run: Run, input: Input) => Eventually<unknown>;

export const PARAMETER_PARTS = [
  ["path", "path", pathReader],
  ["query", "query", queryReader],
  ["headers", "header", headersReader],
  ["cookies", "cookie", cookiesReader],
] as const;

export function createInput({ request, info }: Run): Input {
  const input = inputWith(request);
  input.info = info;
  input.state = info.state;
  input.path = info.params;
  return input;
}

/** Reads the schemas at the first request, when those that refer to each other all exist. */
export function createBinder(spec: BindingSpec, source: "form" | "page" = "form"): Binder {
  let steps: Binder[] | undefined;
  function from(start: number, run: Run, input: Input): Eventually<unknown> {
    steps ??= createSteps(spec, source);
    for (let index = start; index < steps.length; index++) {
      const pending = steps[index]!(run, input);
      if (!(pending instanceof Promise)) continue;
      return index === steps.length - 1 ? pending : pending.then(() => from(index + 1, run, input));
    }
  }
  return (run, input) => from(0, run, input);
}

function store(input: Input, key: string, value: unknown): Promise<unknown> | undefined {
  if (value instanceof Promise) return value.then((late) => void (input[key] = late));
  input[key] = value;
}

function createSteps(spec: BindingSpec, source: "form" | "page"): Binder[] {
  const steps: Binder[] = [];
  const separators: Readonly<Record<string, Separators | undefined>> = spec.separators ?? {};
  for (const [key, part, createReader] of PARAMETER_PARTS) {
    const schema = spec[key];
    if (!schema) continue;
    const aliases = spec.aliases?.[key];
    const read = createReader(schema, { aliases, separators: separators[key] });
    const validate = createValidator(schema, { part, aliases });
    steps.push((run, input) => store(input, key, validate(read(run), run.issues)));
  }
  if (spec.body) {
    const aliases = spec.aliases?.body;
    const types = spec.bodyType && [spec.bodyType].flat();
    const read = bodyReader(spec.body, { aliases, types, source, separators: separators.body });
    const validate = createValidator(spec.body, { part: "body", aliases });
    steps.push((run, input) => {
      // Nothing is at a wrong path, so its upload is not worth receiving.
      if (run.issues.length > 0 && run.issues.some((issue) => issue.in === "path")) return;
      return read(run, (reading) => store(input, "body", validate(reading, run.issues)));
    });
  }
  return steps;
}

export function throwIssues({ issues, fields }: Run): void {
  if (issues.length === 0) return;
  // A handler and its dependencies may ask for the same parameter.
  const distinct = new Map(issues.map((issue) => [JSON.stringify(issue), issue]));
  throw new RequestValidationError([...distinct.values()], fields);
}
