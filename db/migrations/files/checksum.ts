import { createHash } from "node:crypto";

const SQL_TOKEN = /'(?:[^']|'')*'|"[^"]*"|\s+/g;
const SOURCE_TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`|[\w$]+|[^\s,;()]/g;

export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

/** JSON with sorted keys, so that equal data gives equal text. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, item) => {
    if (typeof item === "function") return "function";
    if (item === null || typeof item !== "object" || Array.isArray(item)) return item;
    return Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)));
  }) ?? "";
}

export function same(a: unknown, b: unknown): boolean {
  return a === b || canonical(a) === canonical(b);
}

function collapseSpace(sql: string): string {
  return sql.replace(SQL_TOKEN, (token) => (token.trim() ? token : " ")).trim();
}

/** The words of a source file, without what a formatter may change. */
function sourceWords(source: string): string {
  return (source.match(SOURCE_TOKEN) ?? [])
    .filter((token) => !token.startsWith("//") && !token.startsWith("/*"))
    .map((token) =>
      /^["'`]./s.test(token) ? collapseSpace(token.slice(1, -1).replace(/\\(["'])/g, "$1")) : token
    )
    .join(" ");
}

/**
 * A hash of what the operations do. Each runtime prints a function differently, so the code of
 * data steps is hashed from the file instead, as a second part after a dot.
 */
export function checksumOf(operations: readonly object[], source?: string): string {
  const data = digest(canonical(operations.map(withPlainSql)));
  return source === undefined ? data : `${data}.${digest(sourceWords(source))}`;
}

function withPlainSql(operation: object): object {
  if (!("op" in operation) || operation.op !== "sql") return operation;
  return JSON.parse(
    JSON.stringify(operation),
    (_key, item) => (typeof item === "string" ? collapseSpace(item) : item),
  );
}

/** Compares the parts that both have: a migration given as a value has no file to hash. */
export function checksumsAgree(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}.`) || b.startsWith(`${a}.`);
}
