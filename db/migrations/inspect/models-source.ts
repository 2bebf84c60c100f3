import type { Engine } from "../../schema/table.ts";
import { printString } from "../files/print.ts";
import type { MigrationConstraint } from "../format.ts";
import { parentsFirst } from "../plan/table.ts";
import { enumCheckOf } from "./columns.ts";
import { labelOf } from "./difference.ts";
import { ModelSource, type NamedTable } from "./model-source.ts";
import { fieldNames, modelNames, withNames } from "./names.ts";
import type { Survey, SurveyedTable } from "./survey.ts";

function comment(text: string): string {
  return `// ${text.replace(/\s+/g, " ")}`;
}

/** Queries need only the keys of a table that migrations leave alone. */
function isKey(constraint: MigrationConstraint): boolean {
  return constraint.type === "primaryKey" || constraint.type === "unique" ||
    constraint.type === "index" && constraint.unique === true;
}

function nameTable(engine: Engine, [table, model]: [SurveyedTable, string]): NamedTable {
  const { live, columns, isChosen } = table;
  const isManaged = isChosen && !live.standsApart;
  const implied = columns.filter(({ kind }) => kind === "enum").map((c) =>
    enumCheckOf(live, c.name)
  );
  const said = table.constraints
    .filter((key) => isManaged ? !implied.some((check) => check === key) : isKey(key));
  const constraints = withNames(engine, { ...table, constraints: said });
  return { ...table, constraints, model, isManaged, fields: fieldNames(table) };
}

function remarksOn({ name, live, isManaged, unsaid, timeForms }: NamedTable): string[] {
  if (!isManaged) {
    const what = live.standsApart ?? "here only because a foreign key refers to it";
    return [`Migrations leave "${name}" alone: it is ${what}.`];
  }
  return [
    ...live.notes.map((what) => `Left to the database: ${what}.`),
    ...[...unsaid].map(([key, why]) => `Left to the database: ${labelOf(name, key)}, as ${why}.`),
    ...[...timeForms].filter(([, forms]) => forms.length > 1)
      .map(([column]) => `"${column}" holds times in several forms. New ones will be ISO text.`),
  ];
}

/** The source of a models file for live tables. What it cannot describe, it says in comments. */
export function modelsSource(
  survey: Survey,
  { engine, database, from }: { engine: Engine; database: string; from: string },
): string {
  const models = modelNames([...survey.tables.keys()]);
  const tables = parentsFirst(
    [...survey.tables.values()].map((table) => nameTable(engine, [table, models.get(table.name)!])),
  );
  const blocks = tables.map((table) => [
    ...remarksOn(table).map(comment),
    ...new ModelSource(table, { engine, database, tables }).lines(),
  ]);
  const used = blocks.flat().some((line) => /: field\./.test(line)) ? "field, model" : "model";
  return [
    [`import { ${used} } from ${printString(from)};`],
    ...[...survey.leftOut].map(([name, why]) => [comment(`Left out: "${name}", since ${why}.`)]),
    ...blocks,
  ].map((lines) => `${lines.join("\n")}\n`).join("\n");
}
