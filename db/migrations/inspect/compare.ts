import { columnType } from "../../schema/column-types.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { sameButForName } from "../detect/changes.ts";
import { canonical } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { constraintWords, describeType } from "../plan/describe.ts";
import { columnsOf, type Table, withKeyedNumbering } from "../plan/table.ts";
import { asCatalogued, enumCheckOf, readColumn } from "./columns.ts";
import type { LiveTable } from "./live.ts";

export interface Difference {
  /** A "conflict" bars adopting the table. A "gap" is one that the next migration can close. */
  kind: "conflict" | "gap" | "note";
  text: string;
}

function defaultText({ kind, default: fallback }: ColumnSchema): string {
  if (!fallback) return "none";
  if ("now" in fallback) return "now";
  return canonical(kind === "json" ? JSON.parse(String(fallback.value)) : fallback.value);
}

const aspects: Record<string, (column: ColumnSchema) => string> = {
  type: describeType,
  members: ({ values }) => canonical(values ?? []),
  nullability: ({ nullable }) => (nullable ? "nullable" : "required"),
  numbering: ({ autoIncrement }) => (autoIncrement ? "automatic" : "manual"),
  default: defaultText,
};

function compareColumn(
  engine: Engine,
  { column, table }: { column: ColumnSchema; table: LiveTable },
): Difference[] {
  const subject = `column ${table.name}.${column.name}`;
  const live = table.columns.find(({ name }) => name === column.name);
  if (!live) return [{ kind: "conflict", text: `${subject} is missing` }];
  const { column: found, isExact, expression } = readColumn(engine, { table, live });
  if (!found || describeType(found) !== describeType(column)) {
    const actual = found && isExact ? describeType(found) : live.type;
    return [{ kind: "conflict", text: `${subject} is ${actual}, not ${describeType(column)}` }];
  }
  const differences = Object.entries(aspects).flatMap(([aspect, read]): Difference[] => {
    if (asCatalogued(engine, read(found)) === asCatalogued(engine, read(column))) return [];
    const actual = aspect === "default" && expression || read(found);
    return [{ kind: "conflict", text: `${subject} has ${aspect} ${actual}, not ${read(column)}` }];
  });
  const notes = [
    !isExact && `${subject} is ${live.type}, where Crax would use ${columnType(engine, column)}`,
    expression && !column.default && `${subject} has the default ${expression}`,
  ];
  return [
    ...differences,
    ...notes.flatMap((text) => text ? [{ kind: "note" as const, text }] : []),
  ];
}

function matches(engine: Engine, [wanted, live]: [MigrationConstraint, MigrationConstraint]) {
  if (wanted.type === "check" && live.type === "check") {
    // Only SQLite keeps a condition as it was written.
    return engine === "sqlite" ? wanted.sql.trim() === live.sql : wanted.name === live.name;
  }
  // To MySQL the two actions are one.
  const plain = (key: MigrationConstraint) => {
    if (engine !== "mysql" || key.type !== "foreignKey") return key;
    const [onDelete, onUpdate] = [key.onDelete, key.onUpdate]
      .map((action) => (action === "restrict" ? "no action" : action));
    return { ...key, onDelete: onDelete!, onUpdate: onUpdate! };
  };
  return sameButForName(plain(wanted), plain(live));
}

function label(table: string, constraint: MigrationConstraint): string {
  const detail = constraint.type === "check" ? constraint.sql : columnsOf(constraint).join(", ");
  return `${constraintWords[constraint.type]} ${constraint.name} on ${table} (${detail})`
    .replace("  ", " ");
}

/** How a live table differs from a described one, and the description under the live names. */
export function compareTables(
  engine: Engine,
  { table, live }: { table: Table; live: LiveTable | undefined },
): { differences: Difference[]; adopted: Table } {
  const differences: Difference[] = [];
  const add = (kind: Difference["kind"], text: string) => differences.push({ kind, text });
  if (!live) {
    add("conflict", `table ${table.name} is missing`);
    return { differences, adopted: table };
  }
  for (const column of (engine === "postgres" ? table : withKeyedNumbering(table)).columns) {
    differences.push(...compareColumn(engine, { column, table: live }));
  }
  for (const { name } of live.columns) {
    if (table.columns.some((column) => column.name === name)) continue;
    add("conflict", `column ${table.name}.${name} is only in the database`);
  }
  const implied = table.columns.filter((c) => c.kind === "enum").map((c) =>
    enumCheckOf(live, c.name)
  );
  let spare = live.constraints.filter((constraint) => !implied.some((c) => c === constraint));
  const constraints = table.constraints.flatMap((wanted) => {
    const alike = spare.filter((other) => matches(engine, [wanted, other]));
    const found = alike.find(({ name }) => name === wanted.name) ??
      alike.find(({ name }) => !table.constraints.some((other) => other.name === name));
    spare = spare.filter((other) => other !== found);
    if (!found) {
      add(wanted.type === "index" ? "gap" : "conflict", `${label(table.name, wanted)} is missing`);
      return [];
    }
    const name = found.name || wanted.name;
    if (name !== wanted.name) add("gap", `${label(table.name, wanted)} is named ${name}`);
    return [{ ...wanted, name }];
  });
  for (const extra of spare) {
    add(
      extra.type === "index" ? "note" : "conflict",
      `${label(table.name, extra)} is only in the database`,
    );
  }
  const beyond = (what: string) => `table ${table.name} has ${what}, which models cannot describe`;
  for (const note of live.notes) add("note", beyond(note));
  for (const obstacle of live.obstacles) add("conflict", beyond(obstacle));
  return { differences, adopted: { ...table, constraints } };
}
