import {
  AggregateFunctionNode,
  AliasNode,
  AndNode,
  BinaryOperationNode,
  ColumnNode,
  FunctionNode,
  IdentifierNode,
  type OperationNode,
  OperatorNode,
  OrNode,
  ParensNode,
  ReferenceNode,
  SelectAllNode,
  SelectQueryNode,
  TableNode,
  UnaryOperationNode,
} from "kysely";
import type { ColumnSchema } from "../schema/table.ts";
import { findTable } from "../tables/registry.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { ResultType } from "../values/rows.ts";

export const tableOwners: WeakMap<OperationNode, TableInfo> = new WeakMap();

/** A column of a table, or a value computed in a query. */
export type ValueType = ColumnSchema | ResultType;
type Columns = Map<string, ValueType | undefined>;

/** The parts of a query that bring tables into view. */
export interface QuerySources {
  with?: {
    expressions: readonly {
      name: { table: TableNode };
      expression: OperationNode;
    }[];
  };
  from?: { froms: readonly OperationNode[] };
  using?: { tables: readonly OperationNode[] };
  joins?: readonly { table: OperationNode }[];
  table?: OperationNode;
  into?: OperationNode;
}

export function operatorOf(node: { operator: OperationNode }): string {
  return OperatorNode.is(node.operator) ? node.operator.operator : "";
}

export const COMPARISON =
  /^(=|==|!=|<>|<|<=|>|>=|(not )?(in|like)|is( not)?( distinct from)?|between)$/;
export const ARITHMETIC = /^[-+*/%]$/;

/** The tables that one query can see, from which the type of an expression follows. */
export class TableScope {
  /** The table that the query writes. */
  readonly target: TableInfo | undefined;
  #database: string;
  #outer: TableScope | undefined;
  #tables = new Map<string, Columns>();
  #common = new Map<string, Columns>();

  constructor(query: QuerySources, database: string, outer?: TableScope) {
    this.#database = database;
    this.#outer = outer;
    for (const { name, expression } of query.with?.expressions ?? []) {
      this.#common.set(
        name.table.table.identifier.name,
        this.#columnsOf(expression),
      );
    }
    const written = query.into ?? query.table;
    this.target = written && this.#infoOf(written);
    const sources = [
      ...written ? [written] : [],
      ...query.from?.froms ?? [],
      ...query.using?.tables ?? [],
      ...query.joins?.map((join) => join.table) ?? [],
    ];
    for (const source of sources) {
      if (TableNode.is(source)) {
        this.#tables.set(source.table.identifier.name, this.#columnsOf(source));
      } else if (AliasNode.is(source) && IdentifierNode.is(source.alias)) {
        this.#tables.set(source.alias.name, this.#columnsOf(source.node));
      }
    }
  }

  #infoOf(node: OperationNode): TableInfo | undefined {
    if (!TableNode.is(node)) return undefined;
    const owner = tableOwners.get(node);
    if (owner && owner.database !== this.#database) {
      throw new TypeError(
        `Cannot query "${owner.name}" on database "${this.#database}": it is in "${owner.database}"`,
      );
    }
    return owner ?? findTable(this.#database, node.table.identifier.name);
  }

  #columnsOf(node: OperationNode): Columns {
    if (SelectQueryNode.is(node)) {
      return new TableScope(node, this.#database, this).selected(
        node.selections,
      );
    }
    for (const scope of TableNode.is(node) ? this.#chain() : []) {
      const common = scope.#common.get(
        (node as TableNode).table.identifier.name,
      );
      if (common) return common;
    }
    return new Map(
      this.#infoOf(node)?.schema.columns.map((column) => [column.name, column]),
    );
  }

  #chain(): TableScope[] {
    return this.#outer ? [this, ...this.#outer.#chain()] : [this];
  }

  #visible(table: TableNode | undefined): Columns[] {
    const name = table?.table.identifier.name;
    return [...this.#tables].filter(([alias]) => !name || alias === name).map((
      [, columns],
    ) => columns);
  }

  #lookUp(name: string, table?: TableNode): ValueType | undefined {
    return this.#chain().flatMap((scope) => scope.#visible(table)).find((
      columns,
    ) => columns.has(name))?.get(name);
  }

  /** The names and types of a query's result. */
  selected(selections: readonly { selection: OperationNode }[] = []): Columns {
    return new Map(
      selections.flatMap(
        ({ selection: node }): [string, ValueType | undefined][] => {
          if (AliasNode.is(node)) {
            return IdentifierNode.is(node.alias) ? [[node.alias.name, this.typeOf(node.node)]] : [];
          }
          const [inner, table] = ReferenceNode.is(node) ? [node.column, node.table] : [node];
          if (SelectAllNode.is(inner)) {
            return this.#visible(table).flatMap((columns) => [...columns]);
          }
          return ColumnNode.is(inner) ? [[inner.column.name, this.typeOf(node)]] : [];
        },
      ),
    );
  }

  typeOf(node: OperationNode | undefined): ValueType | undefined {
    if (!node) return undefined;
    if (ColumnNode.is(node)) return this.#lookUp(node.column.name);
    if (ReferenceNode.is(node)) {
      return ColumnNode.is(node.column)
        ? this.#lookUp(node.column.column.name, node.table)
        : undefined;
    }
    if (ParensNode.is(node)) return this.typeOf(node.node);
    if (SelectQueryNode.is(node)) return [...this.#columnsOf(node).values()][0];
    if (AndNode.is(node) || OrNode.is(node)) return { kind: "boolean" };
    if (UnaryOperationNode.is(node)) {
      return operatorOf(node) === "-" ? this.typeOf(node.operand) : { kind: "boolean" };
    }
    if (BinaryOperationNode.is(node)) {
      if (COMPARISON.test(operatorOf(node))) return { kind: "boolean" };
      const left = this.typeOf(node.leftOperand);
      const right = this.typeOf(node.rightOperand) ?? left;
      const isAlike = left?.kind === right?.kind &&
        left?.scale === right?.scale;
      return /^[-+]$/.test(operatorOf(node)) && isAlike ? summed(left) : undefined;
    }
    if (FunctionNode.is(node)) {
      return node.func === "coalesce" ? this.typeOf(node.arguments[0]) : undefined;
    }
    if (!AggregateFunctionNode.is(node)) return undefined;
    if (node.func === "count") return { kind: "whole" };
    if (node.func === "avg") return { kind: "float" };
    const operand = this.typeOf(node.aggregated[0]);
    if (node.func === "sum") return summed(operand);
    return node.func === "min" || node.func === "max" ? operand : undefined;
  }
}

/** A sum may outgrow its column, so it keeps the kind and loses the limits. */
function summed(type: ValueType | undefined): ResultType | undefined {
  if (
    !type ||
    !["integer", "whole", "bigint", "float", "decimal"].includes(type.kind)
  ) {
    return undefined;
  }
  return {
    kind: type.kind === "integer" ? "whole" : type.kind,
    precision: type.precision,
    scale: type.scale,
  };
}
