import type { TableOperation } from "../format.ts";
import type { Table } from "../plan/table.ts";

/** An operation on a table that exists before and after it. */
export interface TableChange {
  operation: Exclude<
    TableOperation,
    { op: `${"create" | "drop" | "adopt" | "release" | "move"}Table` }
  >;
  before: Table;
  after: Table;
}
