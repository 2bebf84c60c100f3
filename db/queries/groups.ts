import { readable } from "../comparisons/compare.ts";
import { inOwnForm } from "../comparisons/sqlite-times.ts";
import { exactText } from "../comparisons/text.ts";
import { isTextual } from "../schema/column-types.ts";
import type { Engine } from "../schema/table.ts";
import { describe, refuse } from "../values/check.ts";
import type { Parameter } from "../values/encode.ts";
import { resultHints, type ResultType, type Row } from "../values/rows.ts";
import { count, type Measure, MEASURES } from "./measures.ts";
import { selectSql, statementOf, termSql } from "./select.ts";
import { type Selection, targetOf, type Term } from "./selection.ts";
import { termOf } from "./terms.ts";

function failGroups({ table }: Selection, problem: string): never {
  throw new TypeError(`Cannot aggregate rows of "${table.name}": ${problem}`);
}

function groupSql(engine: Engine, term: Term, column: string): string {
  if (term.kind === "json") refuse(term.name, "the engines compare JSON differently");
  // One time may be stored in several forms.
  const isTime = term.kind === "datetime" || term.kind === "date";
  return engine === "sqlite" && isTime ? inOwnForm(term, column) : column;
}

/** One row for each combination of the values named in `by`, or a single row if it is empty. */
export async function readGroups(
  selection: Selection,
  by: unknown,
  wanted: unknown,
): Promise<Row[]> {
  if (!Array.isArray(by)) failGroups(selection, `expected an array of names, got ${describe(by)}`);
  if (describe(wanted) !== "an object" || !by.length && !Object.keys(wanted!).length) {
    failGroups(selection, 'expected figures such as { total: { sum: "price" } }');
  }
  const target = targetOf(selection);
  const { engine } = target;

  // An inner query computes each value once, so that the outer one can repeat its name.
  const inputs: Term[] = [];
  const input = (term: Term) => {
    const name = `v${inputs.length}`;
    inputs.push({ ...term, name, write: termSql(selection.table, term) });
    return `chosen.${name}`;
  };
  const results = new Map<string, Measure>();
  const [groups, order]: [string[], string[]] = [[], []];
  for (const name of by) {
    const term = termOf(selection, name);
    const sql = groupSql(engine, term, input(term));
    // MySQL's collation ignores trailing spaces.
    const keys = engine === "mysql" && isTextual(term.kind) ? [sql, exactText(sql)] : [sql];
    groups.push(...keys);
    order.push(...keys.map((key) => engine === "postgres" ? `${key} nulls first` : key));
    results.set(name, { cells: [[readable(engine, term, sql), term]], read: ([value]) => value });
  }
  for (const [name, figure] of Object.entries(wanted!)) {
    const [[operation = "", path] = [], ...more] = Object.entries(figure ?? {});
    const measure = MEASURES.get(operation);
    if (!measure || more.length) {
      failGroups(selection, `"${name}" must have one of ${[...MEASURES.keys()].join(", ")}`);
    }
    if (results.has(name)) failGroups(selection, `"${name}" is also the name of a group`);
    const term = measure === count && path === "*" ? undefined : termOf(selection, path as string);
    results.set(name, term ? measure(engine, term, input(term)) : count(engine, term, "*"));
  }
  if (!inputs.length) input(selection.table.fields[0]!);

  const cells = [...results.values()].flatMap((measure) => measure.cells);
  const parameters: Parameter[] = [];
  const rows = selectSql(
    { ...selection, columns: [], computed: inputs },
    engine,
    parameters,
    false,
  );
  const sql = `select ${cells.map(([sql], at) => `${sql} as c${at}`).join(", ")} ` +
    `from (${rows}) as chosen` + (by.length ? ` group by ${groups} order by ${order}` : "");
  const hints = resultHints(cells.map(([, type], at): [string, ResultType] => [`c${at}`, type]));
  return (await target.run(statementOf(sql, parameters, hints))).rows.map((row) => {
    const values = Object.values(row);
    return Object.fromEntries(
      [...results].map(([name, { cells, read }]) => [name, read(values.splice(0, cells.length))]),
    );
  });
}
