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
import { splitTable } from "../schema/names.ts";
import { findTable } from "../tables/registry.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import type { ResultType } from "../values/rows.ts";

const tableOwners = new WeakMap<OperationNode, TableInfo>();

/** A node that stands for this very model, where several may have tables of one name. */
export function tableNode(info: TableInfo): TableNode {
  const { schema, table } = splitTable(info.schema.name);
  const node = schema ? TableNode.createWithSchema(schema, table) : TableNode.create(table);
  tableOwners.set(node, info);
  return node;
}

/** A column of a table, or a value computed in a query. */
export type ValueType = TableField | ResultType;
type Columns = Map<string, ValueType | undefined>;

/** Something that a query reads from. `info` is there if it is a model's table itself. */
export interface Source {
  alias: TableNode;
  columns: Columns;
  info?: TableInfo;
}

function fullName({ table: { schema, identifier } }: TableNode): string {
  return schema ? `${schema.name}.${identifier.name}` : identifier.name;
}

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
  selections?: readonly { selection: OperationNode }[];
  setOperations?: unknown;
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
  #query: QuerySources;
  #database: string;
  #outer: TableScope | undefined;
  #sources: Source[] = [];
  #common = new Map<string, Columns>();

  constructor(query: QuerySources, database: string, outer?: TableScope) {
    this.#query = query;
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
        this.#sources.push(this.#sourceOf(source, source));
      } else if (AliasNode.is(source) && IdentifierNode.is(source.alias)) {
        this.#sources.push(this.#sourceOf(TableNode.create(source.alias.name), source.node));
      }
    }
  }

  #sourceOf(alias: TableNode, node: OperationNode): Source {
    const isCommon = TableNode.is(node) && this.#commonTable(node) !== undefined;
    return {
      alias,
      columns: this.#columnsOf(node),
      info: isCommon ? undefined : this.#infoOf(node),
    };
  }

  #commonTable(node: TableNode): Columns | undefined {
    return this.#chain().map((scope) => scope.#common.get(fullName(node))).find(Boolean);
  }

  #infoOf(node: OperationNode): TableInfo | undefined {
    if (!TableNode.is(node)) return undefined;
    const owner = tableOwners.get(node);
    if (owner && owner.database !== this.#database) {
      throw new TypeError(
        `Cannot query "${owner.name}" on database "${this.#database}": it is in "${owner.database}"`,
      );
    }
    return owner ?? findTable(this.#database, fullName(node));
  }

  #columnsOf(node: OperationNode): Columns {
    if (SelectQueryNode.is(node)) {
      return new TableScope(node, this.#database, this).selected(
        node.selections,
      );
    }
    return TableNode.is(node) && this.#commonTable(node) ||
      new Map(this.#infoOf(node)?.fields.map((field) => [field.name, field]));
  }

  #chain(): TableScope[] {
    return this.#outer ? [this, ...this.#outer.#chain()] : [this];
  }

  /** The query's own sources, or the one of them that has this name. */
  visible(table: TableNode | undefined): Source[] {
    if (!table) return this.#sources;
    const name = fullName(table);
    const named = this.#sources.filter(({ alias }) =>
      fullName(alias) === name || alias.table.identifier.name === name
    );
    // In "on conflict" it stands for the row that was not inserted.
    return !named.length && name === "excluded" && this.target ? [this.#sources[0]!] : named;
  }

  sourceWith(name: string, table?: TableNode): Source | undefined {
    return this.#chain().flatMap((scope) => scope.visible(table)).find(({ columns }) =>
      columns.has(name)
    );
  }

  #lookUp(name: string, table?: TableNode): ValueType | undefined {
    return this.sourceWith(name, table)?.columns.get(name);
  }

  /** The field that a node names in a model's table, and not in a subquery over it. */
  fieldOf(node: OperationNode): TableField | undefined {
    const [column, table] = ReferenceNode.is(node) ? [node.column, node.table] : [node];
    if (!ColumnNode.is(column)) return undefined;
    return this.sourceWith(column.column.name, table)?.info?.find(column.column.name);
  }

  /** Whether a term of the query's order means one of its results, and not a table's column. */
  namesResult(term: OperationNode): boolean {
    if (this.#query.setOperations) return true;
    const column = ReferenceNode.is(term) && !term.table ? term.column : term;
    return ColumnNode.is(column) &&
      (this.#query.selections ?? []).some(({ selection }) =>
        AliasNode.is(selection) && IdentifierNode.is(selection.alias) &&
        selection.alias.name === column.column.name
      );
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
            return this.visible(table).flatMap(({ columns }) => [...columns]);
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
    native: type.kind === "decimal" ? type.native : undefined,
  };
}
