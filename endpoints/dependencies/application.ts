import { IS_WORKERD } from "../workerd.ts";
import type { DependencyLike } from "./contract.ts";
import { type BoundRecipe, isApplicationWide, lookUp } from "./dependency.ts";
import { enter, isGenerator } from "./generators.ts";

const values = new Map<BoundRecipe, unknown>();
const closers: ((failure: undefined) => Promise<void>)[] = [];

/** The one value of an application-wide dependency. A failed attempt is not remembered. */
export function applicationValue(recipe: BoundRecipe, name: string): Promise<unknown> {
  if (IS_WORKERD) return firstFinished(recipe, name);
  let value = values.get(recipe) as Promise<unknown> | undefined;
  if (!value) {
    values.set(recipe, value = create(recipe, name));
    value.catch(() => values.delete(recipe));
  }
  return value;
}

/** On workerd a promise dies with its request, so no other may wait for it. They share the value. */
async function firstFinished(recipe: BoundRecipe, name: string): Promise<unknown> {
  if (!values.has(recipe)) {
    const value = await create(recipe, name);
    if (!values.has(recipe)) values.set(recipe, value);
  }
  return values.get(recipe);
}

async function create(recipe: BoundRecipe, name: string): Promise<unknown> {
  const deps: Record<string, unknown> = {};
  for (const [key, source] of Object.entries(recipe.spec.deps ?? {})) {
    deps[key] = await innerValue(source, { key, name });
  }
  const result = recipe.provide({ deps });
  if (!isGenerator(result)) return result;
  const { value, close } = await enter(result, name);
  closers.push(close);
  return value;
}

function innerValue(source: DependencyLike, { key, name }: { key: string; name: string }) {
  const { recipe } = lookUp(source, key);
  if (isApplicationWide(recipe)) return applicationValue(recipe, key);
  throw new TypeError(`Cannot resolve application-wide "${name}": "${key}" lives for one request`);
}

/** Cleans up the application-wide dependencies, last first. A later request makes them anew. */
export async function closeDependencies(): Promise<void> {
  await Promise.allSettled(values.values());
  values.clear();
  const errors: unknown[] = [];
  for (const close of closers.splice(0).reverse()) {
    await close(undefined).catch((error) => errors.push(error));
  }
  if (errors.length > 0) {
    throw new AggregateError(errors, `Cannot close dependencies: ${errors.length} failed`);
  }
}
