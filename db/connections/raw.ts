import { isReusable, type Statement } from "../drivers/driver.ts";
import type { Engine } from "../schema/table.ts";
import { refuse } from "../values/check.ts";
import { encodeLoose, type Parameter } from "../values/encode.ts";
import { remember } from "../values/rows.ts";

const NAME = /[\p{L}_][\p{L}\p{N}_]*/uy;

// What each engine reads as one piece, in which a colon means nothing. Unclosed pieces run to the
// end, so that the engine reports them.
const opaque: Record<Engine, RegExp> = {
  sqlite:
    /'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*\]?|--[^\n]*|\/\*[^]*?(?:\*\/|$)|::+|[\p{L}\p{N}_$]+/uy,
  postgres:
    /[eE]'(?:[^'\\]|\\[^]|'')*'?|'[^']*'?|"[^"]*"?|--[^\n\r]*|(\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$)[^]*?(?:\1|$)|::+|[\p{L}\p{N}_$]+/uy,
  mysql:
    /'(?:[^'\\]|\\[^])*'?|"(?:[^"\\]|\\[^])*"?|`[^`]*`?|(?:--(?=\s)|#)[^\n]*|\/\*[^]*?(?:\*\/|$)|::+|[\p{L}\p{N}_$]+/uy,
};

function endOfNestedComment(sql: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(sql));) {
    if ((depth += mark[0] === "/*" ? 1 : -1) === 0) return marks.lastIndex;
  }
  return sql.length;
}

interface Template {
  /** The SQL around the parameters: one more piece than there are names. */
  pieces: string[];
  names: string[];
  /** Whether a statement follows the first. */
  hasMore: boolean;
}

function parse(engine: Engine, sql: string): Template {
  const template: Template = { pieces: [], names: [], hasMore: false };
  const pattern = opaque[engine];
  let pieceStart = 0;
  let hasEnded = false;
  for (let at = 0; at < sql.length;) {
    if (sql[at] === ";") hasEnded = true;
    else if (hasEnded && !/^(\s|--|\/\*|#)/.test(sql.slice(at, at + 2))) {
      template.hasMore = true;
    }
    pattern.lastIndex = at;
    NAME.lastIndex = at + 1;
    if (engine === "postgres" && sql.startsWith("/*", at)) {
      at = endOfNestedComment(sql, at);
    } else if (pattern.test(sql)) at = pattern.lastIndex;
    else if (sql[at] === ":" && NAME.test(sql)) {
      template.pieces.push(sql.slice(pieceStart, at));
      template.names.push(sql.slice(at + 1, NAME.lastIndex));
      at = pieceStart = NAME.lastIndex;
    } else at += sql.codePointAt(at)! > 0xffff ? 2 : 1;
  }
  template.pieces.push(sql.slice(pieceStart));
  return template;
}

const templates = {
  sqlite: new Map<string, Template>(),
  postgres: new Map<string, Template>(),
  mysql: new Map<string, Template>(),
};

/** Adds a parameter and gives its placeholder. */
export function placeholder(
  engine: Engine,
  parameters: Parameter[],
  value: Parameter,
): string {
  const position = parameters.push(value);
  return engine === "postgres" ? `$${position}` : "?";
}

/** Parses SQL, and refuses several statements: SQLite would silently run only the first. */
export function parseStatement(engine: Engine, text: string): Template {
  const template = templates[engine].get(text) ??
    remember(templates[engine], text, parse(engine, text));
  // A trigger's body has semicolons too.
  if (template.hasMore && !/^\s*create\s[^;]*?\b(trigger|procedure|function)\b/i.test(text)) {
    throw new TypeError("Cannot run the SQL: it holds more than one statement");
  }
  return template;
}

/** Replaces each `:name` with a placeholder, or with a list of them for an array. */
export function rawStatement(
  engine: Engine,
  text: string,
  values: Readonly<Record<string, unknown>> = {},
): Statement {
  const { pieces, names } = parseStatement(engine, text);
  const parameters: Parameter[] = [];
  let sql = pieces[0]!;
  names.forEach((name, index) => {
    if (!Object.hasOwn(values, name)) {
      refuse(name, "the SQL names it and the values lack it");
    }
    const value = values[name];
    const bind = (item: unknown) =>
      placeholder(engine, parameters, encodeLoose(engine, name, item));
    // Only `in (:name)` takes a list, so an array sent for a single value cannot reshape the SQL.
    const isList = Array.isArray(value) &&
      /\bin\s*\(\s*$/i.test(pieces[index]!);
    if (isList && value.length === 0) refuse(name, "SQL has no empty list");
    sql += (isList ? value.map(bind).join(", ") : bind(value)) +
      pieces[index + 1];
  });
  return {
    sql,
    parameters,
    reusable: parameters.length > 0 && isReusable(sql),
  };
}
