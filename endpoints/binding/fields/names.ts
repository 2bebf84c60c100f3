// How the name of a field in a query or a form maps to a place in the value, and back.

import type { Outline } from "../outline.ts";

/** Stands for `[]` in a path: the next item of a list. */
export const NEXT: unique symbol = Symbol("[]");

export type Step = string | typeof NEXT;

/** The schema's key for a name on the wire, or undefined to drop the field. */
export type KeyFinder = (name: string) => string | undefined;

/** Where a name leads. */
export interface Place {
  /** The start of the name, which an alias may set apart from the path's first key. */
  readonly head: string;
  readonly path: readonly Step[];
  readonly outline: Outline;
}

export function isIndex(key: string): boolean {
  return /^\d+$/.test(key);
}

/** The name of a path in a form's `values` and `errors`. */
export function dottedName(path: readonly (string | number)[]): string {
  return path.join(".");
}

/** `a[b][]` as `a.b`, for a name that no schema explains. */
export function withoutBrackets(name: string): string {
  return name.includes("[") ? name.replace(/[.[\]]+/g, ".").replace(/(?<=.)\.$/, "") : name;
}

/**
 * Reads `a[b][0]`, `a.b.0`, `a[]` and `a[][b]`. The schema settles what a name leaves open, such as
 * whether a dot is part of a key. A path that is longer than `depth` is not read to its end.
 */
export function placeOf(
  name: string,
  root: Outline,
  { keyOf, depth }: { keyOf: KeyFinder; depth: number },
): Place | undefined {
  const whole = keyOf(name);
  if (whole === undefined) return undefined;
  const flat = { head: name, path: [whole], outline: root.member(whole) };
  const cut = root.declares(whole) ? -1 : name.search(/[.[]|\{\}$/);
  if (cut < 0) return flat;
  const dotted = name[cut] === "." ? name.split("[", 1)[0]! : undefined;
  const head = dotted && root.declares(keyOf(dotted) ?? "") ? dotted : name.slice(0, cut);
  const key = keyOf(head);
  if (key === undefined) return undefined;
  if (!root.member(key).nests) return flat;
  // axios ends the name of a value that it sends as JSON with "{}".
  const rest = name[cut] === "{" ? "" : name.slice(head.length);
  return follow(rest, { head, path: [key], outline: root.member(key) }, depth);
}

function follow(rest: string, start: Place, depth: number): Place {
  const path = [...start.path];
  let { outline } = start;
  while (rest !== "" && path.length <= depth) {
    const [key, after] = nextKey(rest, outline);
    const isList = outline.kinds.has("array");
    if (key === "" && !isList) {
      rest = after.replace(/^(?:\[\])+/, "");
    } else if (isList && (key === "" || isIndex(key))) {
      path.push(key || NEXT);
      [outline, rest] = [outline.item, after];
    } else if (isList && !outline.kinds.has("object") && knows(outline.item, key)) {
      // `a[b]=1&a[b]=2` is how `qs` repeats a list of objects.
      path.push(NEXT);
      outline = outline.item;
    } else {
      path.push(key);
      [outline, rest] = [outline.member(key), after];
    }
  }
  return { head: start.head, path, outline };
}

function knows(outline: Outline, key: string): boolean {
  return outline.member(key).branches.length > 0;
}

/** The first key of what follows a name's head, and the text after it. */
function nextKey(text: string, outline: Outline): [key: string, after: string] {
  const end = text.startsWith("[") ? closingBracket(text) : -1;
  if (end >= 0) {
    const key = text.slice(1, end);
    const isOpen = outline.kinds.has("any") || outline.branches.length === 0;
    if (isOpen || !/[.[]/.test(key) || knows(outline, key)) return [key, text.slice(end + 1)];
  }
  const [all, run] = /^[.[\]]*([^[\]]*)\]?/.exec(text)! as unknown as [string, string];
  const first = run.split(".", 1)[0]!;
  const member = outline.member(first);
  const isLeaf = member.branches.length > 0 && !member.nests && !member.kinds.has("any");
  if (first === run || outline.declares(run) || isLeaf && knows(outline, run)) {
    return [run, text.slice(all.length)];
  }
  return [first, run.slice(first.length) + text.slice(all.length)];
}

function closingBracket(text: string): number {
  for (let index = 0, open = 0; index < text.length; index++) {
    if (text[index] === "[") open++;
    else if (text[index] === "]" && --open === 0) return index;
  }
  return -1;
}
