import { createInput, type Input } from "../binding/binder.ts";
import type { Run } from "../binding/run.ts";
import type { ValidationIssue } from "../errors.ts";
import type { BindingSpec } from "../spec.ts";
import { applicationValue } from "./application.ts";
import type { DependencyLike } from "./contract.ts";
import { lookUp, type Recipe } from "./dependency.ts";
import { enter, isGenerator } from "./generators.ts";
import type { Scope } from "./scope.ts";

interface Resolved {
  readonly value?: unknown;
  /** Why it did not run. */
  readonly issues?: readonly ValidationIssue[];
  /** What rests on a value that is cleaned up before sending must be cleaned up before it. */
  readonly beforeSend?: boolean;
}

interface Context {
  readonly run: Run;
  readonly scope: Scope;
}

/** Sets `input.deps`. A dependency with invalid parameters is skipped, and adds to the issues. */
export async function resolveAll(spec: BindingSpec, input: Input, context: Context) {
  const deps: Record<string, unknown> = input.deps = {};
  let beforeSend = false;
  for (const [key, source] of Object.entries(spec.deps ?? {})) {
    const resolved = await resolve(source, key, context);
    deps[key] = resolved.value;
    beforeSend ||= resolved.beforeSend === true;
    if (resolved.issues) context.run.issues.push(...resolved.issues.slice(0, 1000));
  }
  return beforeSend;
}

/** Throws if dependencies lead back to themselves, before any of them runs. */
export function checkCycles(spec: BindingSpec): void {
  const trail = new Map<Recipe, string>();
  const cleared = new Set<Recipe>();
  (function visit({ deps }: BindingSpec) {
    for (const key in deps) {
      const { recipe } = lookUp(deps[key]!, key);
      if (!recipe.spec.deps || cleared.has(recipe)) continue;
      const name = recipe.name || key;
      if (trail.has(recipe)) {
        const names = [...trail.values()].slice([...trail.keys()].indexOf(recipe));
        const cycle = [...names, names[0]].join(" -> ");
        throw new TypeError(`Cannot resolve dependencies: they form a cycle, ${cycle}`);
      }
      trail.set(recipe, name);
      visit(recipe.spec);
      trail.delete(recipe);
      cleared.add(recipe);
    }
  })(spec);
}

function resolve(source: DependencyLike, key: string, context: Context): Promise<Resolved> {
  const { recipe, cache } = lookUp(source, key);
  const name = recipe.name || key;
  if (recipe.spec.lifetime === "application") {
    return applicationValue(recipe, name).then((value) => ({ value }));
  }
  if (!cache) return provide(recipe, name, context);
  const values = context.scope.values ??= new Map();
  if (!values.has(recipe)) values.set(recipe, provide(recipe, name, context));
  return values.get(recipe);
}

async function provide(recipe: Recipe, name: string, outer: Context): Promise<Resolved> {
  const { scope } = outer;
  const run: Run = { ...outer.run, issues: [] };
  const input = createInput(run);
  const inherited = recipe.spec.deps ? await resolveAll(recipe.spec, input, { run, scope }) : false;
  await recipe.bind(run, input);
  outer.run.fields ??= run.fields;
  if (run.issues.length > 0) return { issues: run.issues };

  const result = recipe.provide(input);
  if (!isGenerator(result)) return { value: await result, beforeSend: inherited };
  if (scope.owners === 0) {
    throw new TypeError(
      `Cannot resolve "${name}": nothing would clean it up; use endpoint(), or add requestScope()`,
    );
  }
  const { value, close } = await enter(result, name);
  const beforeSend = inherited || recipe.spec.cleanup === "before-send";
  scope.defer({
    beforeSend,
    run(failure) {
      scope.values?.delete(recipe);
      return close(failure);
    },
  });
  return { value: await value, beforeSend };
}
