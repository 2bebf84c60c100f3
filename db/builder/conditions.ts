import { type OperationNode, RawNode, ValueNode } from "kysely";
import { compare, compareAny } from "../comparisons/compare.ts";
import type { Operator, Site } from "../comparisons/site.ts";
import { escapeGlob } from "../comparisons/text.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";

/** A value that has been checked against its column. */
export class Bound {
  readonly parameter: Parameter;

  constructor(parameter: Parameter) {
    this.parameter = parameter;
  }
}

// No name can hold a NUL, so these stand for nodes in a piece of SQL.
const COLUMN = "\0column\0", VALUE = "\0value\0";

/** Writes SQL about a column of a builder, as a node. */
export function aboutColumn(
  { engine, field, column }: { engine: Engine; field: TableField; column: OperationNode },
  write: (site: Site) => string,
): RawNode {
  const values: OperationNode[] = [];
  const bind = (value: Parameter) => (values.push(ValueNode.create(new Bound(value))), VALUE);
  const pieces = write({ engine, field, left: COLUMN, bind, byCollation: true }).split("\0");
  let next = 0;
  return RawNode.create(
    pieces.filter((_, at) => at % 2 === 0),
    pieces.filter((_, at) => at % 2 === 1).map((mark) =>
      mark === "column" ? column : values[next++]!
    ),
  );
}

export const COMPARED_WITH_VALUES: RegExp = /^(==?|!=|<>|[<>]=?|(not )?in|between)$/;

/** Compares as `Model.query` does, but keeps to SQL's own rules for null and for collations. */
export function comparisonSql(site: Site, operator: string, values: readonly unknown[]): string {
  if (operator === "in") return `(${compareAny(site, values)})`;
  if (operator === "between") {
    return `(${compare(site, ">=", values[0])} and ${compare(site, "<=", values[1])})`;
  }
  if (!/^(!=|<>|not in)$/.test(operator)) {
    return `(${compare(site, operator === "==" ? "=" : operator as Operator, values[0])})`;
  }
  return `(not (${compareAny(site, values)}) and (${site.left} is not null or null))`;
}

/** The pattern of GLOB that means the same as one of LIKE, but heeds case. */
export function likeAsGlob(pattern: string): string {
  return escapeGlob(pattern).replaceAll("%", "*").replaceAll("_", "?");
}

/** `likeAsGlob` in SQL, for a pattern that the query computes. */
export function likeAsGlobNode(pattern: OperationNode): RawNode {
  const changes = [["[", "[[]"], ["*", "[*]"], ["?", "[?]"], ["%", "*"], ["_", "?"]];
  const ends = changes.map(([from, to]) => `, '${from}', '${to}')`).join("");
  return RawNode.create(["replace(".repeat(changes.length), ends], [pattern]);
}
