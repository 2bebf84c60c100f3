import { createInput, type Input } from "../binding/binder.ts";
import { createRun, type Run } from "../binding/run.ts";
import { adopt, andThen, type Eventually } from "../eventually.ts";
import { standardRequest } from "../fast-path.ts";
import { applicationValue } from "./application.ts";
import { isApplicationWide } from "./dependency.ts";
import { type AnyGenerator, enter, isGenerator } from "./generators.ts";
import type { Step } from "./plan.ts";
import type { Resolved, Scope } from "./scope.ts";

interface Context {
  readonly run: Run;
  readonly scope: Scope;
}

/**
 * Sets `input.deps`, with no promise unless a dependency makes one, and tells whether any is cleaned
 * up before sending. A dependency with invalid parameters is skipped, and adds to the issues.
 */
export function resolveAll(
  steps: readonly Step[],
  input: Input,
  context: Context,
): Eventually<boolean> {
  const deps: Record<string, unknown> = input.deps = {};
  let beforeSend = false;

  function from(index: number): Eventually<boolean> {
    const step = steps[index];
    if (!step) return beforeSend;
    return andThen(resolve(step, context), (resolved) => {
      deps[step.key] = resolved.value;
      beforeSend ||= resolved.beforeSend === true;
      if (resolved.issues) context.run.issues.push(...resolved.issues.slice(0, 1000));
      return from(index + 1);
    });
  }
  return from(0);
}

function resolve(step: Step, context: Context): Eventually<Resolved> {
  const { recipe } = step;
  if (isApplicationWide(recipe)) {
    return applicationValue(recipe, step.name).then((value) => ({ value }));
  }
  if (!step.cache) return prepare(step, context);
  const values = context.scope.values ??= new Map();
  let resolved = values.get(recipe);
  if (resolved) return resolved;
  try {
    resolved = prepare(step, context);
  } catch (error) {
    // Kept, so that whatever else asks for it fails alike.
    resolved = Promise.reject(error);
  }
  values.set(recipe, resolved);
  return resolved;
}

/** Gathers what a dependency takes, and calls it. */
function prepare(step: Step, outer: Context): Eventually<Resolved> {
  const { recipe, steps } = step;
  const { scope } = outer;
  const { info, limits, fields } = outer.run;
  const request = recipe.isLight ? outer.run.request : standardRequest(outer.run.request);
  if (recipe.plain) return settle(recipe.plain(request, info), { step, scope, inherited: false });

  const run = createRun(request, info, limits);
  run.fields = fields;
  const input = createInput(run);
  return andThen(
    steps ? resolveAll(steps, input, { run, scope }) : false,
    (inherited) =>
      andThen(recipe.bind(run, input), () => {
        outer.run.fields ??= run.fields;
        if (run.issues.length > 0) return { issues: run.issues };
        return settle(recipe.provide(input), { step, scope, inherited });
      }),
  );
}

interface Use {
  readonly step: Step;
  readonly scope: Scope;
  /** Whether it rests on a value that is cleaned up before sending. */
  readonly inherited: boolean;
}

function settle(result: unknown, use: Use): Eventually<Resolved> {
  if (isGenerator(result)) return open(result, use);
  return andThen(adopt(result), (value) => ({ value, beforeSend: use.inherited }));
}

async function open(generator: AnyGenerator, { step, scope, inherited }: Use): Promise<Resolved> {
  const { recipe, name } = step;
  if (scope.owners === 0) {
    throw new TypeError(
      `Cannot resolve "${name}": nothing would clean it up; use endpoint(), or add requestScope()`,
    );
  }
  const { value, close } = await enter(generator, name);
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
