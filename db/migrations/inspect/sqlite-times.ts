import type { ColumnType } from "../../schema/table.ts";
import { defaultOf } from "./defaults.ts";
import { essenceOf } from "./expressions.ts";
import type { LiveColumn } from "./live.ts";
import type { TimeForm } from "./samples.ts";
import { sqliteTime } from "../../schema/literals.ts";

const storages = [undefined, "text", "milliseconds", "seconds", "julian", "iso-offset"] as const;

/** The form that Crax wrote a default for, if it did. */
function formOfOwnDefault(sql: string): TimeForm | undefined {
  const at = storages.findIndex((storedAs) =>
    essenceOf("sqlite", sqliteTime("'now'", storedAs)) === essenceOf("sqlite", sql)
  );
  return at < 0 ? undefined : storages[at] ?? "crax";
}

function formOfDefault(sql: string): TimeForm | undefined {
  if (/unixepoch|'%s'/i.test(sql)) return sql.includes("1000") ? "milliseconds" : "seconds";
  if (/julianday/i.test(sql)) return "julian";
  return /current_timestamp|datetime\s*\(/i.test(sql) ? "text" : undefined;
}

/**
 * The type of a column of times in SQLite, which has no one form for them. Where the column holds
 * none, its default or the form that is `usual` in the database tells.
 */
export function withTimeStorage(
  type: ColumnType,
  { live, forms, usual }: { live: LiveColumn; forms: TimeForm[]; usual: TimeForm | undefined },
): ColumnType {
  const sql = defaultOf("sqlite", live) ?? "";
  const form = forms[0] ?? formOfOwnDefault(sql) ?? usual ?? formOfDefault(sql) ?? "crax";
  if (forms.length > 1) return { ...type, storedAs: "mixed" };
  return form === "crax" ? type : { ...type, storedAs: form };
}
