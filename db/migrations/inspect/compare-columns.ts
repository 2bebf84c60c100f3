import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { columnType } from "../../schema/column-types.ts";
import { defaultLiteral, engineSql } from "../../schema/literals.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { canonical } from "../files/checksum.ts";
import { describeType } from "../plan/describe.ts";
import { impliedCollation, membersOf } from "./columns.ts";
import { defaultOf, literalDefault, meansNow } from "./defaults.ts";
import type { Difference } from "./difference.ts";
import { essenceOf, expressionsDiffer } from "./expressions.ts";
import type { LiveColumn } from "./live.ts";
import { readingsOf } from "./readings.ts";
import { asCatalogued, isSameType } from "./spelling.ts";
import type { SurveyedTable } from "./survey.ts";

/** A described column beside the live one. Each comparison's text follows the column's name. */
interface Pair {
  connection: DedicatedConnection;
  engine: Engine;
  table: SurveyedTable;
  column: ColumnSchema;
  live: LiveColumn;
}

const note = (text: string): Difference => ({ kind: "note", text });

function differ(aspect: string, [actual, wanted]: [string, string]): Difference | undefined {
  if (actual !== wanted) {
    return { kind: "conflict", text: `has ${aspect} ${actual}, not ${wanted}` };
  }
}

function compareType({ engine, table, column, live }: Pair): Difference | undefined {
  const wanted = columnType(engine, column);
  if (isSameType(engine, [wanted, live.type]) || live.isRowid && column.kind === "bigint") return;
  // The members are compared on their own.
  if (engine === "mysql" && live.members && wanted.startsWith("enum(")) return;
  const found = readingsOf(engine, live)[0]!;
  const [near, own] = [found, column].map(describeType);
  const hasNative = column.native?.[engine] !== undefined || column.of !== undefined;
  const isNear = near === own || own === "bigint" && /^int\b.* unsigned/.test(live.type) ||
    own === "text" && /char/i.test(live.type) && !found.length;
  // A STRICT table takes only SQLite's own few types.
  if ((isNear || table.live.isStrict) && !hasNative) {
    return note(`is ${live.type}, where Crax would use ${wanted}`);
  }
  const isOwn = found.kind !== "other" && isSameType(engine, [
    columnType(engine, { ...found, native: undefined }),
    live.type,
  ]);
  const actual = isOwn && !hasNative ? near : live.type;
  return { kind: "conflict", text: `is ${actual}, not ${hasNative ? wanted : own}` };
}

function compareMembers({ engine, table, column, live }: Pair): Difference | undefined {
  const [actual, wanted] = [membersOf(engine, [table.live, live]), (column.of ?? column).values];
  // A check on any other column is compared as a constraint.
  if (!wanted) return undefined;
  const [a, b] = [actual ?? [], wanted].map((values) => asCatalogued(engine, canonical(values)));
  return differ("members", [a!, b!]);
}

function compareCollation({ engine, column, live }: Pair): Difference | undefined {
  const plain = (name: string) =>
    engine === "postgres" ? name : name.toLowerCase().replace(/^utf8_/, "utf8mb3_");
  const actual = live.collation ?? (engine === "sqlite" ? "binary" : undefined);
  const wanted = column.collation?.[engine];
  if (actual === undefined) return undefined;
  if (wanted !== undefined) return differ("collation", [plain(actual), plain(wanted)]);
  const implied = impliedCollation(engine, column);
  if (actual !== implied) return note(`has collation ${actual}, where Crax would use ${implied}`);
}

function valueText({ kind }: ColumnSchema, fallback: ColumnSchema["default"]): string {
  if (!fallback) return "none";
  if ("now" in fallback) return "now";
  return canonical(kind === "json" ? JSON.parse(String(fallback.value)) : fallback.value);
}

async function compareDefault(pair: Pair): Promise<Difference | undefined> {
  const { connection, engine, table, column, live } = pair;
  const sql = defaultOf(engine, live);
  const wantedSql = defaultOf(engine, { default: defaultLiteral(engine, column) });
  const isTime = column.kind === "date" || column.kind === "datetime";
  const value = sql === undefined
    ? undefined
    : isTime && meansNow(engine, sql)
    ? { now: true as const }
    : literalDefault(engine, [column, sql]);
  const actual = value || !sql ? valueText(column, value) : sql;
  if (wantedSql === undefined) {
    if (sql && !value) return note(`has the default ${sql}`);
    return differ("default", [actual, "none"]);
  }
  const wanted = column.defaultSql
    ? engineSql(engine, column, column.defaultSql)
    : valueText(column, column.default);
  if (sql === undefined || value && column.default) {
    return differ("default", [asCatalogued(engine, actual), asCatalogued(engine, wanted)]);
  }
  const typed = (sql: string) => engine === "postgres" ? `(${sql})::${live.type}` : sql;
  const differs = essenceOf(engine, sql) !== essenceOf(engine, wantedSql) &&
    await expressionsDiffer(connection, {
      table: table.name,
      pair: [typed(sql), typed(wantedSql)],
    });
  return differs ? differ("default", [column.defaultSql ? sql : actual, wanted]) : undefined;
}

async function compareFormula({ connection, engine, table, column, live }: Pair) {
  const kindOf = ({ generated }: Pick<ColumnSchema, "generated">) =>
    generated ? generated.stored ? "stored" : "virtual" : "none";
  const difference = differ("generation", [kindOf(live), kindOf(column)]);
  if (difference || !column.generated) return difference;
  const pair: [string, string] = [
    live.generated!.sql,
    engineSql(engine, column, column.generated.sql),
  ];
  if (await expressionsDiffer(connection, { table: table.name, pair })) {
    return differ("formula", pair);
  }
}

function compareFlags({ engine, column, live }: Pair): (Difference | undefined)[] {
  const both = (read: (one: ColumnSchema | LiveColumn) => string): [string, string] => [
    read(live),
    read(column),
  ];
  const isMysql = engine === "mysql";
  // PostgreSQL's numbered key is a default that takes from a sequence.
  const countsByDefault = engine === "postgres" && live.autoIncrement && column.defaultSql;
  return [
    // MariaDB cannot require a generated column.
    isMysql && column.generated
      ? undefined
      : differ("nullability", both((one) => one.nullable ? "nullable" : "required")),
    countsByDefault || live.isRowid
      ? undefined
      : differ("numbering", both((one) => one.autoIncrement ? "automatic" : "manual")),
    isMysql && column.kind === "datetime"
      ? differ("the value on update", both((one) => one.updateNow ? "now" : "unchanged"))
      : undefined,
  ];
}

function compareTimes({ table, column }: Pair): Difference | undefined {
  const forms = table.timeForms.get(column.name) ?? [];
  const { kind, storedAs = "crax" } = column;
  const agrees = storedAs === "mixed" || forms.every((form) => form === storedAs);
  if (kind !== "datetime" || agrees) return undefined;
  const [form] = forms.length > 1 ? ["mixed"] : forms;
  const advice = form === "crax" ? "no storedAs" : `storedAs: "${form}"`;
  return note(`holds times in another form than its field says, which needs ${advice}`);
}

export async function compareColumn(
  connection: DedicatedConnection,
  { column, table }: { column: ColumnSchema; table: SurveyedTable },
): Promise<Difference[]> {
  const subject = `column ${table.name}.${column.name}`;
  const live = table.live.columns.find(({ name }) => name === column.name);
  if (!live) return [{ kind: "conflict", text: `${subject} is missing` }];
  const pair = { connection, engine: connection.engine, table, column, live };
  const type = compareType(pair);
  const found = type?.kind === "conflict" ? [type] : [
    compareMembers(pair),
    ...compareFlags(pair),
    live.autoIncrement || live.isRowid ? undefined : await compareDefault(pair),
    await compareFormula(pair),
    type,
    compareCollation(pair),
    compareTimes(pair),
  ];
  return found.flatMap((one) => one ? [{ ...one, text: `${subject} ${one.text}` }] : []);
}
