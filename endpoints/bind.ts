import { type Binder, createBinder, createInput, throwIssues } from "./binding/binder.ts";
import type { Run } from "./binding/run.ts";
import { type BodyLimits, checkLimits, mergeLimits } from "./bodies/limits.ts";
import { checkCycles, resolveAll } from "./dependencies/resolve.ts";
import { type Scope, scopeOf, sharedScopeOf } from "./dependencies/scope.ts";
import { errorsByField, type FormErrors, type FormValues } from "./errors.ts";
import type { Eventually } from "./eventually.ts";
import { type EndpointHost, type EndpointInfo, infoOf } from "./info.ts";
import type { EndpointSchema, SchemaType } from "./schemas/standard.ts";
import { type BindingSpec, type BoundInput, checkSpec, type ExactSpec } from "./spec.ts";

export function createRun(
  request: Request,
  info: EndpointInfo,
  limits: BodyLimits | undefined,
): Run {
  return { request, info, limits, issues: [], fields: undefined };
}

/** Dependencies come first, so that a guard refuses a request before its body is read. */
export function createFiller(
  spec: BindingSpec,
): (run: Run, input: Record<string, unknown>, scope: Scope) => Eventually<unknown> {
  const binder: Binder = createBinder(spec);
  if (!("deps" in spec)) return binder;
  return async (run, input, scope) => {
    checkCycles(spec);
    await resolveAll(spec, input, { run, scope });
    await binder(run, input);
  };
}

/**
 * Binds a request inside a view's method or any other function, and throws what an endpoint would.
 * `source` is a view, or `{ request, info }`. What is bound here does not reach OpenAPI.
 */
export async function bind<
  const Spec extends BindingSpec,
  Params = unknown,
  State = unknown,
>(
  source: { readonly request: Request; readonly info?: EndpointHost<Params, State> },
  spec: ExactSpec<Spec, BindingSpec>,
): Promise<BoundInput<Spec, Params, State>> {
  checkSpec(spec, "bind request");
  const { request } = source;
  const info = infoOf(request, source.info);
  const scope = sharedScopeOf(request, info);
  const run = createRun(request, info, mergeLimits(scope.limits, spec.limits));
  const input = createInput(run);
  await createFiller(spec)(run, input, scope);
  throwIssues(run);
  return input as BoundInput<Spec, Params, State>;
}

/** A submitted form: its data if it is valid, and all that a page needs to show it again. */
export type BoundForm<Data> =
  & {
    /** What was typed, without files and passwords. */
    readonly values: FormValues;
    /** Messages by field name. The handler may add its own. */
    readonly errors: FormErrors;
  }
  & (
    | { readonly valid: true; readonly data: Data }
    | { readonly valid: false; readonly data?: undefined }
  );

/** Validates a submitted form, and returns its problems instead of throwing them. */
export async function bindForm<Schema extends EndpointSchema>(
  request: Request,
  schema: Schema,
  limits?: BodyLimits,
): Promise<BoundForm<SchemaType<Schema, "output">>> {
  checkLimits(limits);
  const merged = mergeLimits(scopeOf(request).limits, limits);
  const run = createRun(request, infoOf(request, undefined), merged);
  const input: { body?: SchemaType<Schema, "output"> } = {};
  await createBinder({ body: schema, bodyType: "form" }, "page")(run, input);
  const values: FormValues = run.fields?.values ?? Object.create(null);
  const form = { values, errors: errorsByField(run.issues) };
  if (run.issues.length > 0) return { ...form, valid: false };
  return { ...form, valid: true, data: input.body };
}
