import { requestPermissions } from "./permissions-of.ts";

type Template = (data?: Record<string, unknown>) => unknown;

/** The part of Vento's environment that the plugin uses. */
interface Environment {
  compile(source: string, path?: string, defaults?: object): Template;
  tokenize(source: string, path?: string): [type: string, code: string, ...unknown[]][];
}

/**
 * A Vento plugin that gives `can()` to the templates that mention it. The permissions are read
 * before such a template runs, since `if` would take a promise for a yes.
 */
export function canInTemplates(environment: Environment): void {
  const compile = environment.compile.bind(environment);
  environment.compile = (source, path, defaults) => {
    const template = compile(source, path, defaults);
    const tokens = environment.tokenize(source, path);
    if (!tokens.some(([type, code]) => type !== "string" && /\bcan\b/.test(code))) return template;
    const run: Template = async (data) =>
      template({ can: (await requestPermissions(Object(data?.state))).has, ...data });
    return Object.assign(run, template);
  };
}
