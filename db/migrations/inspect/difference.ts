import type { MigrationConstraint } from "../format.ts";
import { constraintWords } from "../plan/describe.ts";

export interface Difference {
  /** A "conflict" bars adopting the table. A "gap" is one that the next migration can close. */
  kind: "conflict" | "gap" | "note";
  text: string;
}

export function labelOf(table: string, key: MigrationConstraint): string {
  const detail = key.type === "check"
    ? key.sql
    : key.type === "index" && key.expression || key.columns.join(", ");
  const unique = key.type === "index" && key.unique ? "unique " : "";
  return [unique + constraintWords[key.type], key.name, "on", table, `(${detail})`]
    .filter(Boolean).join(" ");
}
