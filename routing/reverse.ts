import type { Definition } from "./definition.ts";
import { pathSegments } from "./matching/path.ts";
import {
  describeSegments,
  isWildcard,
  type Param,
  paramsOf,
  type Segment,
} from "./patterns/pattern.ts";
import { matchMixedSegment } from "./patterns/segment.ts";

type Values = Record<string, unknown>;

/** One shape that a named route's URL can take. */
export interface NamedForm {
  readonly route: Definition;
  readonly segments: readonly Segment[];
  readonly params: readonly Param[];
}

export function namedForms(route: Definition): NamedForm[] {
  return route.forms.map((segments) => ({ route, segments, params: paramsOf(segments) }));
}

/** What a URL is built from. */
export interface UrlValues {
  readonly params?: object;
  readonly query?: object;
  /** The mounts that the current request came through, with its parameters. */
  readonly under?: { readonly mounts: Mounts; readonly params: object };
}

export type Mounts = Pick<Definition, "segments" | "mountParams">;

/** The complete form that uses the most values. */
function bestForm(forms: readonly NamedForm[], values: Values): NamedForm | undefined {
  let best: NamedForm | undefined;
  for (const form of forms) {
    if (form.params.length <= (best?.params.length ?? -1)) continue;
    if (form.params.every(({ name }) => values[name] != null)) best = form;
  }
  return best;
}

/** Whether a parameter of the current mounts means the same in a form: `/users/{id}` has its own. */
function inherits({ route, segments }: NamedForm, mounts: Mounts, name: string): boolean {
  if (route.mountParams.includes(name)) return true;
  const end = mounts.segments.findIndex((each) => paramsOf([each]).some((it) => it.name === name));
  return describeSegments(segments.slice(0, end + 1)) ===
    describeSegments(mounts.segments.slice(0, end + 1));
}

function withMountParams(forms: readonly NamedForm[], { params, under }: UrlValues): Values {
  const given = (params ?? {}) as Values;
  if (!under || under.mounts.mountParams.length === 0 || bestForm(forms, given)) return given;
  // Read one by one, since a row's fields may be getters.
  const names = forms.flatMap((form) => form.params.map(({ name }) => name));
  const values = Object.fromEntries(names.map((name) => [name, given[name]]));
  for (const name of under.mounts.mountParams) {
    if (!forms.some((form) => inherits(form, under.mounts, name))) continue;
    values[name] ??= (under.params as Values)[name];
  }
  return values;
}

/** Builds the form that uses the most of the given values. */
export function buildUrl(
  name: string,
  forms: readonly NamedForm[] | undefined,
  given: UrlValues,
): string {
  function fail(reason: string): never {
    throw new TypeError(`Cannot build URL "${name}": ${reason}`);
  }

  if (!forms) fail("no route has this name");
  const values = withMountParams(forms, given);
  const best = bestForm(forms, values) ??
    fail(`"${forms[0]!.params.find((param) => values[param.name] == null)!.name}" is missing`);

  // A group such as `[^/]+` takes a slash only in its encoded form.
  const path = buildPath(best, values, "/") ??
    (typeof best.route.rest === "object" ? buildPath(best, values, "%2F") : undefined);
  if (path === undefined) {
    const texts = best.params.map((param) => `${param.name}=${quote(format(param, values))}`);
    fail(`${best.route.label} would not match ${texts.join(", ")}`);
  }
  return given.query ? path + buildQuery(given.query) : path;
}

function quote(text: string): string {
  return JSON.stringify(text);
}

function format({ name, converter }: Param, values: Values): string {
  return converter.format ? converter.format(values[name]) : String(values[name]);
}

/** The path, or undefined if a request for it would not give these values back. */
function buildPath(
  { route, segments, params }: NamedForm,
  values: Values,
  slash: "/" | "%2F",
): string | undefined {
  let path = "";
  for (const [index, segment] of segments.entries()) {
    const texts = segment.map((part) => typeof part === "string" ? part : format(part, values));
    const text = texts.join("");
    if (index < route.segments.length && !segmentFits(segment, texts)) return undefined;
    const pieces = slash === "/" && segment.some(isWildcard) ? text.split("/") : [text];
    if (pieces.some((piece) => piece === "." || piece === "..")) return undefined;
    path += "/" + pieces.map(encodeSegment).join("/");
  }
  // A browser would read this as another host.
  if (path.startsWith("//")) return undefined;
  if (typeof route.rest === "object") {
    const groups = route.rest.match(pathSegments(path)!.slice(route.segments.length));
    const differs = (param: Param) =>
      param.name in groups! && groups![param.name] !== format(param, values);
    if (!groups || params.some(differs)) return undefined;
  }
  const endsOpen = isWildcard(segments.at(-1)?.[0]) && route.rest === undefined;
  return path === "" || (route.trailingSlash && !endsOpen && !path.endsWith("/"))
    ? path + "/"
    : path;
}

function segmentFits(segment: Segment, texts: readonly string[]): boolean {
  const [first] = segment;
  if (segment.length === 1) {
    return typeof first === "string" || first!.converter.parse(texts[0]!) !== undefined;
  }
  const read = matchMixedSegment(segment, texts.join(""));
  return read !== undefined && segment.every((part, index) => {
    if (typeof part === "string") return true;
    const value = part.converter.parse(texts[index]!);
    return value !== undefined && String(value) === String(read.shift());
  });
}

/** Leaves `@` and `:` readable, as in `/@name`. */
function encodeSegment(text: string): string {
  return encodeURIComponent(text).replace(/%40|%3A/g, decodeURIComponent);
}

function buildQuery(query: object): string {
  const pairs = Symbol.iterator in query
    ? query as Iterable<[string, unknown]>
    : Object.entries(query);
  const search = new URLSearchParams();
  for (const [key, value] of pairs) {
    for (const each of [value].flat()) {
      if (each != null) search.append(key, each instanceof Date ? each.toISOString() : `${each}`);
    }
  }
  const text = search.toString();
  return text && "?" + text;
}
