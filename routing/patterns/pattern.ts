import { any, type ParamConverter } from "./converters.ts";

export interface Param {
  readonly name: string;
  readonly converter: ParamConverter;
}

/** Decoded literal text, or a parameter. */
export type Part = string | Param;

/** What stands between two slashes. Two parameters are never adjacent. */
export type Segment = readonly Part[];

const PARAM = /\{([^{}<>]*)\}|<([^{}<>]*)>/;
const NAME = /^[A-Za-z_$][\w$]*$/;

export function paramsOf(segments: readonly Segment[]): Param[] {
  return segments.flat().filter((part) => typeof part !== "string");
}

export function isWildcard(part: Part | undefined): boolean {
  return typeof part === "object" && part.converter === any;
}

/** The segments in OpenAPI's form: `/teams/{team}`. */
export function describeSegments(segments: readonly Segment[]): string {
  const describe = (part: Part) => typeof part === "string" ? part : `{${part.name}}`;
  return "/" + segments.map((segment) => segment.map(describe).join("")).join("/");
}

/** Splits a pattern into segments. A trailing slash makes no segment. */
export function parsePattern(
  pattern: string,
  converters: ReadonlyMap<string, ParamConverter>,
): Segment[] {
  function fail(reason: string): never {
    throw new SyntaxError(`Cannot read pattern ${JSON.stringify(pattern)}: ${reason}`);
  }

  function parseParam(declaration: string): Param {
    const [name = "", ...types] = declaration.split(":");
    const type = types.length === 0 ? "str" : types.join(":");
    if (!NAME.test(name) || name === "__proto__") fail(`"${name}" is not a parameter name`);
    const converter = converters.get(type) ??
      fail(`the type "${type}" is not one of ${[...converters.keys()].join(", ")}`);
    return { name, converter };
  }

  function parseLiteral(text: string): string {
    const stray = /[{}<>?#*]/.exec(text)?.[0];
    if (stray === "*") fail('"*" is not a wildcard; write {rest:any}');
    if (stray) fail(`it has a stray "${stray}"`);
    try {
      return decodeURIComponent(text);
    } catch {
      fail('it has a stray "%"; write %25');
    }
  }

  function parseSegment(text: string): Segment {
    if (/^\.{0,2}$/.test(text)) fail(`no request has the segment "${text}"`);
    if (text.startsWith(":")) return [parseParam(text.slice(1))];
    const parts: Part[] = [];
    for (let found; (found = PARAM.exec(text));) {
      if (found.index > 0) parts.push(parseLiteral(text.slice(0, found.index)));
      else if (parts.length > 0) fail("two parameters have no text between them");
      parts.push(parseParam(found[1] ?? found[2]!));
      text = text.slice(found.index + found[0].length);
    }
    if (text !== "") parts.push(parseLiteral(text));
    if (parts.length > 1 && parts.some(isWildcard)) fail('"any" must fill a whole segment');
    return parts;
  }

  if (!pattern.startsWith("/")) fail('it does not start with "/"');
  const texts = pattern.slice(1).split("/");
  if (texts.at(-1) === "") texts.pop();
  return texts.map(parseSegment);
}
