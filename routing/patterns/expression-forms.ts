import { any } from "./converters.ts";
import type { Part, Segment } from "./pattern.ts";

/** More optional groups than this would list too many forms to be of use. */
const MAX_FORMS = 64;

const TOKEN = /\\.|\[(?:\\.|[^\]\\])*\]|\(\?<[^>=!]+>|\(\?<?.|\{\d+,?\d*\}\??|[?*+]\??|./gs;
const LITERAL = /^(?:\\[^\p{L}\d]|[^\\.[(|?*+{])$/su;

/**
 * The patterns that a regular expression stands for, one for each choice of its optional groups.
 * Empty if anything but plain text stands outside its named groups.
 */
export function expressionForms(expression: RegExp): Segment[][] {
  const tokens = expression.source.match(TOKEN)!;
  let position = 0;

  function skipGroup(): void {
    for (let depth = 1; depth > 0; position++) {
      if (tokens[position]!.startsWith("(")) depth++;
      else if (tokens[position] === ")") depth--;
    }
  }

  function readAtom(token: string): Part[][] {
    if (token === "^" || token === "$") return [[]];
    if (token === "(" || token === "(?:") return readSequence();
    const name = /^\(\?<(.+)>$/.exec(token)?.[1];
    if (name === undefined) return LITERAL.test(token) ? [[token.at(-1)!]] : [];
    skipGroup();
    return [[{ name, converter: any }]];
  }

  function readSequence(): Part[][] {
    let forms: Part[][] = [[]];
    while (forms.length > 0 && position < tokens.length) {
      const token = tokens[position++]!;
      if (token === ")") break;
      let choices = readAtom(token);
      if (choices.length > 0 && tokens[position]?.startsWith("?")) {
        position++;
        choices = [[], ...choices.filter((parts) => parts.some((p) => typeof p !== "string"))];
      }
      forms = forms.flatMap((form) => choices.map((parts) => [...form, ...parts]));
      if (forms.length > MAX_FORMS) return [];
    }
    return forms;
  }

  return readSequence().filter((parts) => parts[0] === "/").map(toSegments);
}

function toSegments(parts: readonly Part[]): Segment[] {
  const segments: Part[][] = [];
  for (const part of parts) {
    if (part === "/") segments.push([]);
    else segments.at(-1)!.push(part);
  }
  if (segments.at(-1)!.length === 0) segments.pop();
  return segments;
}
