import type { Environment } from "ventojs/core/environment.js";
import { standardRequest } from "../standard-request.ts";

/** A template reaches its data by name, or as a whole through `it`. */
const MAY_USE_REQUEST = /\b(?:request|it)\b/;

/** A Vento plugin that makes a standard request only for the templates that can use it. */
export function standardRequestOnUse(environment: Environment): void {
  const compile = environment.compile.bind(environment);
  environment.compile = (source, ...rest) => {
    const template = compile(source, ...rest);
    const tokens = environment.tokenize(source, rest[0]);
    if (!tokens.some(([type, code]) => type !== "string" && MAY_USE_REQUEST.test(code))) {
      return template;
    }
    const run = (data?: Record<string, unknown>) =>
      template(data?.request ? { ...data, request: standardRequest(data.request) } : data);
    return Object.assign(run, template);
  };
}
