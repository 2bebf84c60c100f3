import {
  type AggregateFunctionNode,
  AndNode,
  type BinaryOperationNode,
  ColumnNode,
  type ColumnUpdateNode,
  DefaultInsertValueNode,
  FunctionNode,
  type InsertQueryNode,
  type LimitNode,
  type OffsetNode,
  type OperationNode,
  OperationNodeTransformer,
  type OrderByItemNode,
  PrimitiveValueListNode,
  type QueryId,
  RawNode,
  ReferenceNode,
  ValueListNode,
  ValueNode,
  ValuesNode,
} from "kysely";
import { isWideDecimal } from "../schema/decimal.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import { checkCount, refuse } from "../values/check.ts";
import { encodeCompared, encodeLoose, encodeStored, type Parameter } from "../values/encode.ts";
import { assertStoredAlike } from "../values/wide-decimals.ts";
import {
  ARITHMETIC,
  COMPARISON,
  operatorOf,
  type QuerySources,
  TableScope,
  type ValueType,
} from "./table-scope.ts";

/** A value that has been checked against its column. */
export class Bound {
  readonly parameter: Parameter;

  constructor(parameter: Parameter) {
    this.parameter = parameter;
  }
}

const QUERIES = [
  "SelectQueryNode",
  "InsertQueryNode",
  "UpdateQueryNode",
  "DeleteQueryNode",
];

function listItems(node: OperationNode): readonly OperationNode[] | undefined {
  if (PrimitiveValueListNode.is(node)) {
    return node.values.map((value) => ValueNode.create(value));
  }
  return ValueListNode.is(node) ? node.values : undefined;
}

/** Checks and converts each value in a builder by the column it meets, and evens out the engines. */
export class ValueBinder extends OperationNodeTransformer {
  #engine: Engine;
  #database: string;
  #scope: TableScope;

  constructor(engine: Engine, database: string) {
    super();
    this.#engine = engine;
    this.#database = database;
    this.#scope = new TableScope({}, database);
  }

  protected override transformNodeImpl<T extends OperationNode>(
    node: T,
    queryId?: QueryId,
  ): T {
    if (!QUERIES.includes(node.kind)) {
      return super.transformNodeImpl(node, queryId);
    }
    const outer = this.#scope;
    this.#scope = new TableScope(node as QuerySources, this.#database, outer);
    const transformed = super.transformNodeImpl(node, queryId);
    this.#scope = outer;
    return transformed;
  }

  #bind(
    node: OperationNode,
    encode: (value: unknown) => Parameter,
  ): OperationNode {
    const items = listItems(node);
    if (items) {
      return ValueListNode.create(
        items.map((item) => this.#bind(item, encode)),
      );
    }
    if (!ValueNode.is(node) || node.immediate && node.value === null) {
      return this.transformNode(node);
    }
    return ValueNode.create(new Bound(encode(node.value)));
  }

  #assertCalculable(type: ValueType | undefined): void {
    if (
      this.#engine !== "sqlite" || !type || !isWideDecimal(type as ColumnSchema)
    ) return;
    throw new TypeError(
      "Cannot calculate with a decimal of more than 15 digits: SQLite stores it as text",
    );
  }

  #compare(type: ValueType, value: unknown): Parameter {
    if ("name" in type) return encodeCompared(this.#engine, type, value);
    // Nothing converts a parameter on SQLite when it meets a computed value.
    const isNumeric = this.#engine === "sqlite" && type.kind === "decimal" &&
      typeof value === "string";
    return encodeLoose(
      this.#engine,
      "a comparison",
      isNumeric ? Number(value) : value,
    );
  }

  protected override transformBinaryOperation(
    node: BinaryOperationNode,
  ): BinaryOperationNode {
    const operator = operatorOf(node);
    const type = this.#scope.typeOf(node.leftOperand);
    const right = node.rightOperand;
    if (ARITHMETIC.test(operator)) {
      this.#assertCalculable(type);
      this.#assertCalculable(this.#scope.typeOf(right));
      // As a parameter the number is text, and MySQL would calculate in doubles.
      const digits = type && this.#engine === "mysql" && ValueNode.is(right) &&
        typeof right.value !== "object" && String(right.value);
      if (digits && /^-?\d+(\.\d+)?$/.test(digits)) {
        return super.transformBinaryOperation({
          ...node,
          rightOperand: RawNode.createWithSql(`(${digits})`),
        });
      }
    }
    if (COMPARISON.test(operator)) assertStoredAlike(this.#engine, type, this.#scope.typeOf(right));
    const takesList = /^(not )?in$/.test(operator);
    if (type && !takesList && COMPARISON.test(operator) && listItems(right)) {
      refuse(
        "name" in type ? type.name : operator,
        "expected one value, got an array",
      );
    }
    if (takesList && listItems(right)?.length === 0) {
      return RawNode.createWithSql(
        operator === "in" ? "1 = 0" : "1 = 1",
      ) as never;
    }
    if (
      !type || !COMPARISON.test(operator) ||
      /^is( not)?$/.test(operator) && ValueNode.is(right) && right.immediate
    ) {
      return super.transformBinaryOperation(node);
    }
    const encode = (value: unknown) => {
      if (!operator.endsWith("like")) return this.#compare(type, value);
      if (typeof value !== "string") {
        refuse(
          "name" in type ? type.name : "like",
          "expected a pattern in a string",
        );
      }
      return encodeLoose(this.#engine, "like", value);
    };
    return {
      ...node,
      leftOperand: this.transformNode(node.leftOperand),
      rightOperand: AndNode.is(right) && operator === "between"
        ? AndNode.create(
          this.#bind(right.left, encode),
          this.#bind(right.right, encode),
        )
        : this.#bind(right, encode),
    };
  }

  protected override transformAggregateFunction(
    node: AggregateFunctionNode,
  ): AggregateFunctionNode {
    if (node.func === "sum" || node.func === "avg") {
      this.#assertCalculable(this.#scope.typeOf(node.aggregated[0]));
    }
    return super.transformAggregateFunction(node);
  }

  protected override transformColumnUpdate(
    node: ColumnUpdateNode,
  ): ColumnUpdateNode {
    const name = ReferenceNode.is(node.column) ? node.column.column : node.column;
    const column = ColumnNode.is(name) ? this.#scope.target?.column(name.column.name) : undefined;
    if (!column) return super.transformColumnUpdate(node);
    assertStoredAlike(this.#engine, column, this.#scope.typeOf(node.value));
    const value = this.#bind(
      node.value,
      (given) => encodeStored(this.#engine, column, given),
    );
    const drifts = this.#engine === "sqlite" && column.kind === "decimal" &&
      !isWideDecimal(column) && !ValueNode.is(value);
    return {
      ...node,
      // Only MySQL takes a table's name here.
      column: name,
      value: drifts
        ? FunctionNode.create("round", [
          value,
          ValueNode.createImmediate(column.scale),
        ])
        : value,
    };
  }

  protected override transformInsertQuery(
    node: InsertQueryNode,
  ): InsertQueryNode {
    const table = this.#scope.target;
    if (!table || !node.values || !ValuesNode.is(node.values)) {
      return super.transformInsertQuery(node);
    }
    const given = node.columns?.map(({ column }) => table.column(column.name)) ?? [];
    const omitted = table.schema.columns.filter((column) =>
      !given.includes(column) && table.hasDefault(column.name)
    );
    const columns = [...given, ...omitted];
    const rows = node.values.values.map((row) => {
      const items = listItems(row)!;
      return ValueListNode.create(columns.map((column, at) => {
        const item = items[at];
        const isMissing = !item || DefaultInsertValueNode.is(item);
        if (isMissing && column.autoIncrement) {
          return DefaultInsertValueNode.create();
        }
        const value = isMissing ? ValueNode.create(table.defaultFor(column.name)) : item;
        return this.#bind(
          value,
          (each) => encodeStored(this.#engine, column, each),
        );
      }));
    });
    return {
      ...super.transformInsertQuery({ ...node, values: undefined }),
      columns: columns.map(({ name }) => ColumnNode.create(name)),
      values: ValuesNode.create(rows),
    };
  }

  protected override transformOrderByItem(
    node: OrderByItemNode,
  ): OrderByItemNode {
    const item = super.transformOrderByItem(node);
    const type = this.#scope.typeOf(node.orderBy);
    if (
      this.#engine !== "postgres" || node.nulls || !type ||
      !("nullable" in type)
    ) return item;
    const isDescending = node.direction && RawNode.is(node.direction) &&
      node.direction.sqlFragments[0] === "desc";
    return { ...item, nulls: isDescending ? "last" : "first" };
  }

  // MySQL 8 refuses a number as the parameter of LIMIT.
  #inlineCount(node: OperationNode, what: string): OperationNode {
    if (!ValueNode.is(node)) return this.transformNode(node);
    const count = typeof node.value === "bigint" ? Number(node.value) : node.value;
    return ValueNode.createImmediate(checkCount(what, count));
  }

  protected override transformLimit(node: LimitNode): LimitNode {
    return { ...node, limit: this.#inlineCount(node.limit, "limit") };
  }

  protected override transformOffset(node: OffsetNode): OffsetNode {
    return { ...node, offset: this.#inlineCount(node.offset, "offset") };
  }
}
