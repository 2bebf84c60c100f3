// The REPL of `node:repl` has no top-level await on Deno, and a shell for queries needs little else.

type Scope = (source: string) => Promise<unknown>;

/** Source for a function that evaluates code where it stands, and so sees the variables there. */
const SCOPE = "(function () { return eval(arguments[0]); })";

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;
const DECLARATION = /^\s*(?:async\s+)?(?:function|class)\s/;

function syntaxErrorOf(body: string): unknown {
  try {
    new AsyncFunction(body);
  } catch (error) {
    return error;
  }
}

/** Whether the code is wrong only in that it stops too early. */
export function isIncomplete(code: string): boolean {
  if (!syntaxErrorOf(code) || !syntaxErrorOf(`(${code}\n)`)) return false;
  if (code.lastIndexOf("/*") > code.lastIndexOf("*/")) return true;
  try {
    // The open brace keeps it from ever running.
    (0, eval)(`throw 0; async () => {${code}\n`);
  } catch (error) {
    const { message = "" } = Object(error);
    return /end of (input|script)|Unterminated template/.test(message) ||
      message.includes("Unexpected EOF") && code.includes("`") ||
      /\)/.test(message) && code.split("(").length > code.split(")").length;
  }
  return false;
}

/** Runs pieces of code in turn, with `await`. Each sees what those before it have declared. */
export class Evaluator {
  #scope: Scope;

  constructor(variables: ReadonlyMap<string, unknown>) {
    this.#scope = new Function(...variables.keys(), `return ${SCOPE}`)(...variables.values());
  }

  /** The value of an expression, awaited, or undefined after statements. */
  async evaluate(code: string): Promise<unknown> {
    const expression = `return (${code.replace(/;\s*$/, "")}\n)`;
    if (!DECLARATION.test(code) && !syntaxErrorOf(expression)) {
      return await this.#scope(`(async () => { ${expression} })()`);
    }
    const error = syntaxErrorOf(code);
    if (error) throw error;
    let inner: Scope | undefined;
    const run = await this.#scope(`(async function () { arguments[0](${SCOPE}); ${code}\n})`);
    await (run as (keep: (scope: Scope) => void) => unknown)((scope) => inner = scope);
    this.#scope = inner!;
  }
}
