import { columnClauses } from "../../schema/column-definition.ts";
import { quoteName } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";
import type { Table } from "../plan/table.ts";
import type { Clauses } from "./clauses.ts";
import { clausesOf, splitColumnText } from "./table-text.ts";

const engine = "mysql";
const quote = (name: string) => quoteName(engine, name);

/** The clauses of ALTER TABLE that need a definition, from the description alone. */
export class DescribedTable {
  define(to: ColumnSchema, override: Clauses = {}): string {
    const clauses = Object.values({ ...columnClauses(engine, to), ...override });
    return [quote(to.name), ...clauses].filter(Boolean).join(" ");
  }

  redefine({ to }: { from: ColumnSchema; to: ColumnSchema }, override?: Clauses): string {
    return this.define(to, override);
  }

  /** The type and collation that `redefine` would give. */
  typeOf(edit: { from: ColumnSchema; to: ColumnSchema }): string {
    const { type, collation } = clausesOf(splitColumnText(engine, this.redefine(edit)));
    return `${type} ${collation ?? ""}`.trim();
  }

  renameIndex(old: MigrationConstraint, { name }: MigrationConstraint): string {
    return `rename index ${quote(old.name)} to ${quote(name)}`;
  }

  addColumn(column: ColumnSchema, override?: Clauses): string[] {
    return [`add column ${this.define(column, override)}`];
  }

  dropColumn({ name }: ColumnSchema): string[] {
    return [`drop column ${quote(name)}`];
  }

  /** `clause` is the one that the description gives. */
  add(_constraint: MigrationConstraint, clause: string): string[] {
    return [clause];
  }

  drop(_constraint: MigrationConstraint, clause: string): string[] {
    return [clause];
  }

  /** The columns that ON UPDATE would stamp. */
  stamped({ columns }: Table): string[] {
    return columns.filter(({ updateNow }) => updateNow).map(({ name }) => name);
  }
}
