/** Sources by directive, as in `{ "img-src": ["'self'", "https:"] }`. False removes a directive. */
export type CspDirectives = Readonly<Record<string, readonly string[] | false>>;

const DEFAULTS: CspDirectives = {
  "default-src": ["'self'"],
  "script-src": ["'self'"],
  "style-src": ["'self'"],
  "style-src-attr": ["'unsafe-inline'"],
  "img-src": ["'self'", "data:"],
  "object-src": ["'none'"],
  "base-uri": ["'self'"],
  "form-action": ["'self'"],
  "frame-ancestors": ["'self'"],
};

const TAKES_NONCE = /^(?:script|style)-src(?:-elem)?$/;
const UNQUOTED_KEYWORD = /^(?:self|none|strict-dynamic|(?:wasm-)?unsafe-[a-z]+)$/;

/** The policy's text, cut at each place where a nonce belongs. */
export function compilePolicy(directives: CspDirectives): string[] {
  const pieces = [""];
  let separator = "";
  for (const [name, sources] of Object.entries({ ...DEFAULTS, ...directives })) {
    if (!/^[a-z]+(?:-[a-z]+)*$/.test(name)) fail(`"${name}" is not a directive like "script-src"`);
    if (sources === false) continue;
    if (!Array.isArray(sources)) fail(`the sources of ${name} are not a list`);
    for (const source of sources) {
      if (!/^[!-~]+$/.test(source) || /[;,]/.test(source)) fail(`"${source}" is not one source`);
      if (UNQUOTED_KEYWORD.test(source)) fail(`${source} needs its single quotes: "'${source}'"`);
    }
    pieces[pieces.length - 1] += separator + [name, ...sources].join(" ");
    separator = "; ";
    // A nonce would switch 'unsafe-inline' off, and would open what 'none' closes.
    const isSettled = sources.includes("'unsafe-inline'") || sources.includes("'none'");
    if (TAKES_NONCE.test(name) && !isSettled) pieces.push("");
  }
  return pieces;
}

function fail(reason: string): never {
  throw new TypeError(`Cannot set up the content security policy: ${reason}`);
}
