import { type Binder, createBinder, type Input } from "../binding/binder.ts";
import { namesItsInputs, takesStandIn } from "../fast-path.ts";
import type { EndpointInfo } from "../info.ts";
import { type BindingSpec, type BoundInput, checkSpec, type ExactSpec } from "../spec.ts";
import type { Dependency, DependencyLike, DependencyValue, ProvidedValue } from "./contract.ts";

/** What a dependency takes, and how long its value lives. */
export interface DependencySpec extends Omit<BindingSpec, "limits"> {
  /** The name in error messages. Default: the function's. */
  readonly name?: string;
  /** `false` runs it anew for each use in a request. */
  readonly cache?: boolean;
  /** `"application"` runs it once, and cleans up in `closeDependencies()`. */
  readonly lifetime?: "request" | "application";
  /** `"before-send"` lets a failing cleanup, such as a commit, change the response. */
  readonly cleanup?: "after-send" | "before-send";
}

interface BaseRecipe {
  readonly name: string;
  readonly spec: DependencySpec;
  /** Whether it cannot tell a stand-in from the request. */
  readonly isLight: boolean;
  /** For `uncached()`: the dependency that it stands for. */
  readonly original?: DependencyLike;
}

/** What `dependency()` made. */
export interface BoundRecipe extends BaseRecipe {
  readonly bind: Binder;
  readonly provide: (input: Input) => unknown;
  readonly plain?: undefined;
}

/** A plain function of the request, which needs no input. */
interface PlainRecipe extends BaseRecipe {
  readonly plain: (request: Request, info: EndpointInfo) => unknown;
}

export type Recipe = BoundRecipe | PlainRecipe;

export function isApplicationWide(recipe: Recipe): recipe is BoundRecipe {
  return recipe.spec.lifetime === "application";
}

const recipes = new WeakMap<object, Recipe>();
const overrides = new Map<DependencyLike, DependencyLike[]>();
let revision = 0;

/** Changes whenever an override begins or ends. */
export function overridesRevision(): number {
  return revision;
}

function register<Value>(recipe: Recipe): Dependency<Value> {
  const made = { meta: { binding: recipe.spec } };
  recipes.set(made, recipe);
  return made as unknown as Dependency<Value>;
}

/** Makes a dependency. A generator yields the value once, and then cleans up. */
export function dependency<Result>(
  provide: (input: BoundInput<unknown>) => Result,
): Dependency<ProvidedValue<Result>>;
/** Makes a dependency that has parameters, dependencies or options of its own. */
export function dependency<const Spec extends DependencySpec, Result>(
  spec: ExactSpec<Spec, DependencySpec>,
  provide: (
    input: Spec extends { lifetime: "application" } ? Pick<BoundInput<Spec>, "deps">
      : BoundInput<Spec>,
  ) => Result,
): Dependency<ProvidedValue<Result>, Spec>;
export function dependency(first: unknown, second?: unknown): Dependency<unknown> {
  const spec = (second === undefined ? {} : first) as DependencySpec;
  const provide = (second ?? first) as BoundRecipe["provide"];
  if (typeof provide !== "function") throw new TypeError("Cannot make dependency: no function");
  checkSpec(spec, "make dependency", ["name", "cache", "lifetime", "cleanup"]);
  if ("limits" in spec) throw new TypeError('Cannot make dependency: "limits" belong to a route');
  const choices = { lifetime: ["request", "application"], cleanup: ["after-send", "before-send"] };
  for (const key of ["lifetime", "cleanup"] as const) {
    if (spec[key] === undefined || choices[key].includes(spec[key])) continue;
    throw new TypeError(`Cannot make dependency: "${key}" is not ${choices[key].join(" or ")}`);
  }
  const perRequest = ["path", "query", "headers", "cookies", "body", "cache", "cleanup"]
    .find((key) => key in spec);
  if (spec.lifetime === "application" && perRequest) {
    throw new TypeError(`Cannot make application-wide dependency: "${perRequest}" needs a request`);
  }
  const name = spec.name ?? provide.name;
  const isLight = namesItsInputs(provide);
  return register({ name, spec, bind: createBinder(spec), provide, isLight });
}

/** The same dependency, run anew at this one place. */
export function uncached<Source extends DependencyLike>(
  source: Source,
): Dependency<DependencyValue<Source>, { deps: { source: Source } }> {
  const made = register({ ...recipeOf(source, "uncached"), original: source });
  return Object.assign(made, { meta: (source as Dependency<unknown>).meta ?? {} }) as never;
}

/** Puts `replacement` in the place of `source` everywhere, until the returned function is called. */
export function overrideDependency<Source extends DependencyLike>(
  source: Source,
  replacement: DependencyLike<NoInfer<DependencyValue<Source>>>,
): () => void {
  recipeOf(replacement, "replacement");
  overrides.set(source, [...overrides.get(source) ?? [], replacement]);
  revision++;
  return () => {
    revision++;
    const rest = overrides.get(source)?.filter((other) => other !== replacement) ?? [];
    if (rest.length > 0) overrides.set(source, rest);
    else overrides.delete(source);
  };
}

function recipeOf(source: DependencyLike, label: string): Recipe {
  if (typeof source === "function" && !recipes.has(source)) {
    // A guard would return its refusal as the value, and the handler would run.
    if (source.length > 2) {
      throw new TypeError(
        `Cannot use "${label}": it is a middleware; give it to the route instead`,
      );
    }
    const plain = (request: Request, info: EndpointInfo) => source(request, info);
    const isLight = takesStandIn(source);
    recipes.set(source, { name: source.name, spec: {}, plain, isLight });
  }
  const recipe = recipes.get(source);
  if (recipe) return recipe;
  throw new TypeError(`Cannot use "${label}": it is not a dependency or a function`);
}

/** The recipe in force for a dependency, and whether its value is shared within a request. */
export function lookUp(source: DependencyLike, label: string): { recipe: Recipe; cache: boolean } {
  const recipe = recipeOf(overrides.get(source)?.at(-1) ?? source, label);
  if (recipe.original) return { recipe: lookUp(recipe.original, label).recipe, cache: false };
  return { recipe, cache: recipe.spec.cache !== false };
}
