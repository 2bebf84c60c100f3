import type { DedicatedConnection } from "../../connections/dedicated.ts";
import type { ColumnSchema, ColumnType } from "../../schema/table.ts";
import { messageOf } from "../error.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { foreignKeysOf, parentsFirst, type Table } from "../plan/table.ts";
import { chooseType, describeColumn } from "./columns.ts";
import { commonest, type LiveColumn, type LiveTable, type Relation, selectOn } from "./live.ts";
import { Sample, type TimeForm } from "./samples.ts";
import { isUsableName, obstacleTo } from "./sayable.ts";
import { withTimeStorage } from "./sqlite-times.ts";
import { findRelations, readRelation } from "./tables.ts";

/** A live table as a model would describe it. */
export interface SurveyedTable extends Table {
  live: LiveTable;
  /** Whether it was asked for, and is not merely the target of a foreign key. */
  isChosen: boolean;
  /** The constraints that no model can have, each with the reason. */
  unsaid: Map<MigrationConstraint, string>;
  /** On SQLite, by column: the forms of its times, or the storage classes of an "other" column. */
  timeForms: Map<string, TimeForm[]>;
  classes: Map<string, string[]>;
}

export interface Survey {
  tables: Map<string, SurveyedTable>;
  /** The relations that can have no model, each with the reason. */
  leftOut: Map<string, string>;
}

async function readAll(
  connection: DedicatedConnection,
  { relations, survey }: { relations: Map<string, Relation>; survey: Survey },
): Promise<void> {
  const isChosen = survey.tables.size === 0;
  for (const [name, relation] of relations) {
    if (![relation.schema ?? relation.table, relation.table].every(isUsableName)) {
      survey.leftOut.set(name, "a model cannot have a table of that name");
      continue;
    }
    try {
      const live = await readRelation(connection, [name, relation]);
      const found = { unsaid: new Map(), timeForms: new Map(), classes: new Map() };
      const { constraints } = live;
      survey.tables.set(name, {
        name,
        app: "",
        columns: [],
        constraints,
        live,
        isChosen,
        ...found,
      });
    } catch (error) {
      // A view may use a table that is gone, and a virtual table a module that is not loaded.
      if (!relation.standsApart) throw error;
      survey.leftOut.set(name, `it cannot be read (${messageOf(error)})`);
    }
  }
}

async function describeColumns(connection: DedicatedConnection, [survey, rows]: [Survey, number]) {
  const { engine } = connection;
  const types = new Map<LiveColumn, ColumnType>();
  const tables = parentsFirst([...survey.tables.values()]);

  /** SQLite's keys may be declared as any type, or none, and are best read as their target is. */
  function typeOfTarget(table: SurveyedTable, { name }: LiveColumn): ColumnType | undefined {
    const key = foreignKeysOf(table).find(({ columns }) => same(columns, [name]))?.references;
    const target = key &&
      survey.tables.get(key.table)?.live.columns.find(({ name }) => name === key.columns[0]);
    const type = target && types.get(target);
    return type && { ...type, native: undefined };
  }

  for (const table of tables) {
    for (const live of table.live.columns) {
      const place = { engine, table: table.name, column: live.name, rows };
      const sample = new Sample(selectOn(connection), place);
      const isLoose = engine === "sqlite" && !live.autoIncrement;
      const preferred = isLoose ? typeOfTarget(table, live) : undefined;
      const type = await chooseType(engine, { table: table.live, live, sample, preferred });
      types.set(live, type);
      if (isLoose && type.kind === "datetime") {
        table.timeForms.set(live.name, await sample.timeForms());
      }
      if (isLoose && type.kind === "other") table.classes.set(live.name, await sample.classes());
    }
  }
  const usual = commonest(
    tables.flatMap((t) => [...t.timeForms.values()].flatMap((f) => f[0] ?? [])),
  );
  for (const table of tables) {
    table.columns = table.live.columns.map((live): ColumnSchema => {
      const forms = table.timeForms.get(live.name);
      const plain = types.get(live)!;
      const isOurs = table.live.columns.some(({ hasTypeCheck }) => hasTypeCheck);
      const type = forms
        ? withTimeStorage(plain, { live, forms, usual: isOurs ? "crax" : usual })
        : plain;
      return describeColumn(engine, { live, type, isView: table.live.standsApart === "a view" });
    });
  }
}

// Where two constraints of a table have one name, the one that matters more to queries is kept.
const PRECEDENCE = ["primaryKey", "unique", "foreignKey", "check", "index"];

function findUnsaid(table: SurveyedTable, { tables }: Survey): void {
  const ranked = table.live.constraints
    .toSorted((a, b) => PRECEDENCE.indexOf(a.type) - PRECEDENCE.indexOf(b.type));
  const names = new Set<string>();
  for (const key of ranked) {
    const reason = names.has(key.name)
      ? "another constraint has its name"
      : key.type === "foreignKey" &&
        obstacleTo(key, { table, target: tables.get(key.references.table) });
    if (reason) table.unsaid.set(key, reason);
    else if (key.name) names.add(key.name);
  }
  table.constraints = table.live.constraints.filter((key) => !table.unsaid.has(key));
}

/**
 * Reads the relations and the tables that they refer to. Where a declared type leaves the values
 * open, the first `rows` rows decide.
 */
export async function surveyTables(
  connection: DedicatedConnection,
  { relations, rows }: { relations: Map<string, Relation>; rows: number },
): Promise<Survey> {
  const survey: Survey = { tables: new Map(), leftOut: new Map() };
  await readAll(connection, { relations, survey });
  const targets = [...survey.tables.values()].flatMap(foreignKeysOf)
    .map(({ references }) => references.table).filter((name) => !relations.has(name));
  await readAll(connection, { relations: await findRelations(connection, targets), survey });
  await describeColumns(connection, [survey, rows]);
  for (const table of survey.tables.values()) findUnsaid(table, survey);
  return survey;
}
