import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { quoteNames, shortenName } from "../../schema/names.ts";
import type { Engine, IndexSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import type { ForeignKey, Table } from "../plan/table.ts";
import { enumCheckOf } from "./columns.ts";
import { type Difference, labelOf } from "./difference.ts";
import { essenceOf, expressionsDiffer } from "./expressions.ts";
import type { SurveyedTable } from "./survey.ts";
import { itemsAt, tokenize, unquote } from "./tokens.ts";

type Pair<T = MigrationConstraint> = [wanted: T, live: T];

/** A described table and the live one. */
export interface Subjects {
  table: Table;
  found: SurveyedTable;
  isSameTable(a: string, b: string): boolean;
}

interface Context extends Pick<Subjects, "isSameTable"> {
  connection: DedicatedConnection;
  table: string;
}

/** A model cuts a name that is too long for PostgreSQL. */
function isNamed(live: { name: string }, { name }: { name: string }): boolean {
  return live.name === name || shortenName(live.name) === name;
}

/** A unique constraint and a unique index on the same columns hold the rows to the same. */
function asIndex(key: MigrationConstraint): IndexSchema | undefined {
  if (key.type === "unique") return { ...key, unique: true };
  return key.type === "index" ? key : undefined;
}

function sameLink({ connection, isSameTable }: Context, pair: Pair<ForeignKey>): boolean {
  const isMysql = connection.engine === "mysql";
  // To MySQL two of the actions are one, and no key is deferred.
  const [a, b] = pair.map(({ columns, references, onDelete, onUpdate }) => [
    columns,
    references.columns,
    [onDelete, onUpdate].map((action) => isMysql && action === "restrict" ? "no action" : action),
  ]);
  const [wanted, live] = pair;
  return same(a, b) && isSameTable(wanted.references.table, live.references.table) &&
    (isMysql || !wanted.deferrable || wanted.deferrable === live.deferrable);
}

/** The columns of an index whose terms are columns, each perhaps with an order or operator class. */
function columnsUnder(engine: Engine, { columns, expression }: IndexSchema) {
  if (!expression) return columns;
  return itemsAt(tokenize(`(${expression})`, engine), 0).map((term) =>
    term.every(({ text }) => /^["`[\w]/.test(text)) ? unquote(term[0]!.text, engine) : ""
  );
}

function indexFacts(engine: Engine, { unique = false, where, using = "btree" }: IndexSchema) {
  // InnoDB builds a B-tree when it is asked for a hash.
  const method = using.toLowerCase().replace(engine === "mysql" ? "hash" : "btree", "btree");
  return [unique, where === undefined, method];
}

const DECISIVE = /\sdesc\b|(?<=")\(\d+\)/gi;
const MODIFIERS = /\s+(asc|desc|nulls\s+(first|last))\b|(?<=")\(\d+\)/gi;

/** Only a constraint that has the wanted name, or none, is worth asking the server about. */
async function sameSql(
  context: Context,
  [[wanted, live], pair]: [Pair<{ name: string }>, Pair<string>],
) {
  const { connection, table } = context;
  if (essenceOf(connection.engine, pair[0]) === essenceOf(connection.engine, pair[1])) return true;
  return isNamed(live, wanted) &&
    !await expressionsDiffer(connection, { table, pair });
}

async function sameIndex(context: Context, pair: Pair<IndexSchema>): Promise<boolean> {
  const { engine } = context.connection;
  const [wanted, live] = pair;
  if (!same(indexFacts(engine, wanted), indexFacts(engine, live))) return false;
  if (wanted.where && !await sameSql(context, [pair, [wanted.where, live.where!]])) return false;
  if (!wanted.expression) return same(wanted.columns, columnsUnder(engine, live));
  const terms = pair.map((key) => key.expression ?? quoteNames("postgres", key.columns));
  // No query can hold an order or MySQL's prefix length among its expressions.
  const modifiers = terms.map((sql) => sql.toLowerCase().match(DECISIVE)?.map((m) => m.trim()));
  const bare = terms.map((sql) => sql.replace(MODIFIERS, "")) as Pair<string>;
  return String(modifiers[0]) === String(modifiers[1]) && await sameSql(context, [pair, bare]);
}

async function matches(context: Context, [wanted, live]: Pair): Promise<boolean> {
  if (wanted.type === "check" && live.type === "check") {
    return await sameSql(context, [[wanted, live], [wanted.sql, live.sql]]);
  }
  if (wanted.type === "foreignKey" && live.type === "foreignKey") {
    return sameLink(context, [wanted, live]);
  }
  if (wanted.type === "primaryKey" && live.type === "primaryKey") {
    return same(wanted.columns, live.columns);
  }
  const [a, b] = [asIndex(wanted), asIndex(live)];
  return a !== undefined && b !== undefined && await sameIndex(context, [a, b]);
}

/** An index that is missing or extra changes no result, unless it is unique. */
const isOptional = (key: MigrationConstraint) => key.type === "index" && !key.unique;

/** How the constraints differ, and the described ones that exist, under their live names. */
export async function compareConstraints(
  connection: DedicatedConnection,
  { table, found, isSameTable }: Subjects,
): Promise<{ differences: Difference[]; constraints: MigrationConstraint[] }> {
  const context = { connection, table: table.name, isSameTable };
  const differences: Difference[] = [];
  const add = (kind: Difference["kind"], [key, text]: [MigrationConstraint, string]) =>
    differences.push({ kind, text: `${labelOf(table.name, key)} ${text}` });
  const implied = table.columns.filter(({ kind }) => kind === "enum")
    .map(({ name }) => enumCheckOf(found.live, name));
  let spare = found.live.constraints.filter((key) => !implied.some((check) => check === key));
  const constraints: MigrationConstraint[] = [];
  for (const wanted of table.constraints) {
    const named = spare.filter((live) => isNamed(live, wanted));
    const unclaimed = spare.filter((live) => !table.constraints.some((c) => isNamed(live, c)));
    let match: MigrationConstraint | undefined;
    for (const live of [...named, ...unclaimed]) {
      if (!match && await matches(context, [wanted, live])) match = live;
    }
    const namesake = named.find(({ type }) => type === wanted.type);
    spare = spare.filter((other) => other !== (match ?? namesake));
    if (match) {
      const name = !match.name || isNamed(match, wanted) ? wanted.name : shortenName(match.name);
      const deferral = (key: MigrationConstraint) => "deferrable" in key && key.deferrable;
      if (deferral(match) && !deferral(wanted)) add("note", [wanted, "is deferrable"]);
      if (name !== wanted.name) add("gap", [wanted, `is named ${name}`]);
      constraints.push({ ...wanted, name });
    } else if (namesake) add("conflict", [wanted, "is defined differently in the database"]);
    else add(isOptional(wanted) ? "gap" : "conflict", [wanted, "is missing"]);
  }
  for (const extra of spare) {
    const isHarmless = found.unsaid.has(extra) || extra.type === "index" &&
        (connection.engine === "postgres" || !extra.unique || extra.where || extra.expression);
    add(isHarmless ? "note" : "conflict", [extra, "is only in the database"]);
  }
  return { differences, constraints };
}
