import type { LiveColumn } from "./live.ts";
import { closing, itemsAt, nameBefore, textAt, type Token, tokenize, unquote } from "./tokens.ts";

/** A primary key, unique constraint or foreign key as CREATE TABLE has it. */
interface KeyClause {
  keyword: string;
  name: string;
  /** In lower case. */
  columns: string[];
  deferrable?: "deferred" | "immediate";
}

/** What only the text of a table's CREATE TABLE tells, and no pragma. */
export interface Clauses {
  keys: KeyClause[];
  /** By the column's name in lower case. */
  columns: Map<string, Pick<LiveColumn, "collation" | "generated">>;
}

const STARTS = ["constraint", "primary", "unique", "check", "foreign"];

const nameOf = (token: Token) => unquote(token.text, "sqlite").toLowerCase();

function deferralAfter(item: readonly Token[], at: number): KeyClause["deferrable"] {
  const words = item.slice(at + 1).map(({ word }) => word);
  const end = words.indexOf("foreign");
  const found = words.indexOf("deferrable");
  if (found < 0 || end >= 0 && end < found || words[found - 1] === "not") return undefined;
  return words[found + 2] === "deferred" ? "deferred" : "immediate";
}

export function readClauses(sql: string): Clauses {
  const tokens = tokenize(sql, "sqlite");
  const clauses: Clauses = { keys: [], columns: new Map() };
  for (const item of itemsAt(tokens, tokens.findIndex(({ text }) => text === "("))) {
    const column = STARTS.includes(item[0]!.word) ? undefined : nameOf(item[0]!);
    const own: Pick<LiveColumn, "collation" | "generated"> = {};
    if (column !== undefined) clauses.columns.set(column, own);
    for (let at = column === undefined ? 0 : 1; at < item.length; at++) {
      const { word } = item[at]!;
      if (word === "collate") own.collation = nameOf(item[at + 1]!);
      if (word === "as" && item[at + 1]?.text === "(") {
        const stored = item[closing(item, at + 1) + 1]?.word === "stored";
        own.generated = { sql: textAt(sql, [item, at + 1]), stored };
      }
      const keyword = column !== undefined && word === "references" ? "foreign" : word;
      if (["primary", "unique", "foreign"].includes(keyword)) {
        const open = at + (keyword === "unique" ? 1 : 2);
        clauses.keys.push({
          keyword,
          name: nameBefore(item, at),
          columns: column === undefined ? itemsAt(item, open).map(([c]) => nameOf(c!)) : [column],
          deferrable: deferralAfter(item, at),
        });
      }
      if (word === "(") at = closing(item, at);
    }
  }
  return clauses;
}
