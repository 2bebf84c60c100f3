import type { Environment } from "ventojs/core/environment.js";
import { RuntimeError, SourceError } from "ventojs/core/errors.js";

/** A Vento plugin that repairs positions, which Vento counts three short after each comment. */
export function exactPositions(environment: Environment): void {
  environment.tokenPreprocessors.unshift((_, tokens) => {
    let drift = 0;
    for (const token of tokens) {
      token[2] += drift;
      if (token[0] === "comment") drift += "{{#".length;
    }
  });
}

/** Most runtimes give no position for bad syntax in generated code, so try each tag alone. */
function findBrokenTag(environment: Environment, source: string): number | undefined {
  const tags: { code: string; position: number }[] = [];
  for (const [type, code, position] of environment.tokenize(source)) {
    if (type === "tag") tags.push({ code, position });
    else if (type === "filter") tags.at(-1)!.code += ` |> ${code}`;
  }
  return tags.find(({ code }) => {
    if (/^(else|break|continue|\/\w+)$|^slot |^>.*[{}]/.test(code)) return false;
    const opening = code.replace(/^else /, "");
    const closing = /^(?:async\s+)?(if|for|function|export)\s/.exec(opening)?.[1];
    try {
      environment.compile(`{{ ${opening} }}${closing ? `{{ /${closing} }}` : ""}`);
      return false;
    } catch (error) {
      return error instanceof RuntimeError;
    }
  })?.position;
}

/** The name of the template in which an error arose, and the line. */
export async function locateError(
  environment: Environment,
  error: unknown,
): Promise<{ name?: string; line?: number }> {
  if (!(error instanceof SourceError || error instanceof RuntimeError)) return {};
  const isSyntax = error instanceof RuntimeError && error.position === undefined;
  // With no position, Vento would import the generated code as a module to look for one.
  error.position ??= 0;
  const { file, source } = await error.getContext();
  if (source === undefined) return { name: file };
  const position = isSyntax ? findBrokenTag(environment, source) : error.position;
  if (position === undefined) return { name: file };
  return { name: file, line: source.slice(0, position).split(/\r\n?|\n/).length };
}
