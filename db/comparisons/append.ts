/** Characters of SQL to remember, since a filter built from user input has any number of shapes. */
const CAPACITY = 500_000;
/** Longer SQL holds a long list of values, which seldom comes again with the same length. */
const LONGEST = 5_000;

const results = new Map<string, Map<string, string>>();
let size = 0;

/**
 * `sql + piece`, as the very same string each time. A driver finds its prepared statement by the
 * SQL, and would have to copy and hash all of a new string to do so.
 */
export function append(sql: string, piece: string): string {
  const known = results.get(sql)?.get(piece);
  if (known !== undefined) return known;
  const result = sql + piece;
  if (result.length > LONGEST) return result;
  if (size > CAPACITY) {
    results.clear();
    size = 0;
  }
  size += result.length;
  results.set(sql, (results.get(sql) ?? new Map<string, string>()).set(piece, result));
  return result;
}
