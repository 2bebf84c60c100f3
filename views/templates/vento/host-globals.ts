import type { Environment } from "ventojs/core/environment.js";
import reserved from "ventojs/core/reserved.js";

const STANDARD =
  /^([A-Z_].*|undefined|globalThis|eval|console|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI.*|atob|btoa|structuredClone)$/;

/**
 * A Vento plugin that lets data be named `location`, `alert`, `event` or `process`. Vento reads
 * such a name from the globals if the runtime has it, so one page would differ between runtimes.
 */
export function preferDataToHostGlobals(environment: Environment): void {
  const names = Object.getOwnPropertyNames(globalThis)
    .filter((name) => reserved.has(name) && !STANDARD.test(name));
  const compile = environment.compile.bind(environment);
  environment.compile = (...args) => {
    // The set is shared with every other user of Vento, and compiling is synchronous.
    for (const name of names) reserved.delete(name);
    try {
      return compile(...args);
    } finally {
      for (const name of names) reserved.add(name);
    }
  };
}
