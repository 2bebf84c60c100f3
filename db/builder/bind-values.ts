import {
  type AggregateFunctionNode,
  AndNode,
  type BinaryOperationNode,
  type LimitNode,
  type OffsetNode,
  type OperationNode,
  type OrderByItemNode,
  RawNode,
  ValueNode,
} from "kysely";
import { sortable } from "../comparisons/compare.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import type { ColumnSchema } from "../schema/table.ts";
import { checkCount, checkText, refuse } from "../values/check.ts";
import { assertStoredAlike } from "../values/decimals.ts";
import { encodeCompared, encodeLoose, type Parameter } from "../values/encode.ts";
import { listItems, WriteBinder } from "./bind-writes.ts";
import {
  aboutColumn,
  COMPARED_WITH_VALUES,
  comparisonSql,
  likeAsGlob,
  likeAsGlobNode,
} from "./conditions.ts";
import { ARITHMETIC, COMPARISON, operatorOf, type ValueType } from "./table-scope.ts";

/** The values on the right of a comparison, if nothing there is computed. */
function givenValues(right: OperationNode): unknown[] | undefined {
  const nodes = listItems(right) ?? (AndNode.is(right) ? [right.left, right.right] : [right]);
  return nodes.every(ValueNode.is) ? nodes.map(({ value }) => value) : undefined;
}

function checkPattern(type: ValueType | undefined, value: unknown): string {
  const name = type && "name" in type ? type.name : "like";
  return typeof value === "string"
    ? checkText(name, value)
    : refuse(name, "expected a pattern in a string");
}

/** Checks and converts each value in a builder by the column it meets, and evens out the engines. */
export class ValueBinder extends WriteBinder {
  #assertCalculable(type: ValueType | undefined): void {
    if (
      this.engine !== "sqlite" || !type || !isWideDecimal(type as ColumnSchema)
    ) return;
    throw new TypeError(
      "Cannot calculate with a decimal of more than 15 digits: SQLite stores it as text",
    );
  }

  #compare(type: ValueType, value: unknown): Parameter {
    if ("name" in type) return encodeCompared(this.engine, type, value);
    // Nothing converts a parameter on SQLite when it meets a computed value.
    const isNumeric = this.engine === "sqlite" && type.kind === "decimal" &&
      typeof value === "string";
    return encodeLoose(
      this.engine,
      "a comparison",
      isNumeric ? Number(value) : value,
    );
  }

  // SQLite's LIKE ignores case, which that of the other engines does not.
  #glob(node: BinaryOperationNode, type: ValueType | undefined): never {
    const right = node.rightOperand;
    const pattern = ValueNode.is(right)
      ? this.bind(right, (value) => likeAsGlob(checkPattern(type, value)))
      : likeAsGlobNode(this.transformNode(right));
    const operator = operatorOf(node).replace("like", "glob");
    return RawNode.create(["(", ` ${operator} `, ")"], [
      this.transformNode(node.leftOperand),
      pattern,
    ]) as never;
  }

  protected override transformBinaryOperation(
    node: BinaryOperationNode,
  ): BinaryOperationNode {
    const operator = operatorOf(node);
    const type = this.scope.typeOf(node.leftOperand);
    const right = node.rightOperand;
    if (ARITHMETIC.test(operator)) {
      this.#assertCalculable(type);
      this.#assertCalculable(this.scope.typeOf(right));
      // As a parameter the number is text, and MySQL would calculate in doubles.
      const digits = type && this.engine === "mysql" && ValueNode.is(right) &&
        typeof right.value !== "object" && String(right.value);
      if (digits && /^-?\d+(\.\d+)?$/.test(digits)) {
        return super.transformBinaryOperation({
          ...node,
          rightOperand: RawNode.createWithSql(`(${digits})`),
        });
      }
    }
    if (COMPARISON.test(operator)) assertStoredAlike(this.engine, type, this.scope.typeOf(right));
    const takesList = /^(not )?in$/.test(operator);
    if (type?.kind === "array" && !takesList && listItems(right)) {
      const value = ValueNode.create(givenValues(right));
      const rightOperand = this.bind(value, (items) => this.#compare(type, items));
      return { ...node, leftOperand: this.transformNode(node.leftOperand), rightOperand };
    }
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
    if (this.engine === "sqlite" && /^(not )?like$/.test(operator)) return this.#glob(node, type);
    const values = COMPARED_WITH_VALUES.test(operator) && givenValues(right);
    // JSON has no comparison that is the same everywhere, so it is left to the engine.
    if (values && !values.includes(null) && type && "name" in type && type.kind !== "json") {
      const place = {
        engine: this.engine,
        field: type,
        column: this.transformNode(node.leftOperand),
      };
      return aboutColumn(place, (site) => comparisonSql(site, operator, values)) as never;
    }
    if (
      !type || !COMPARISON.test(operator) ||
      /^is( not)?$/.test(operator) && ValueNode.is(right) && right.immediate
    ) {
      return super.transformBinaryOperation(node);
    }
    const encode = (value: unknown) =>
      operator.endsWith("like") ? checkPattern(type, value) : this.#compare(type, value);
    return {
      ...node,
      leftOperand: this.transformNode(node.leftOperand),
      rightOperand: AndNode.is(right) && operator === "between"
        ? AndNode.create(
          this.bind(right.left, encode),
          this.bind(right.right, encode),
        )
        : this.bind(right, encode),
    };
  }

  #sortable(column: OperationNode): OperationNode {
    const field = this.scope.fieldOf(column);
    if (!field) return column;
    const { engine } = this;
    if (sortable(engine, field, "") === "") return column;
    return aboutColumn({ engine, field, column }, ({ left }) => sortable(engine, field, left));
  }

  protected override transformAggregateFunction(
    node: AggregateFunctionNode,
  ): AggregateFunctionNode {
    if (node.func === "sum" || node.func === "avg") {
      this.#assertCalculable(this.scope.typeOf(node.aggregated[0]));
    }
    const transformed = super.transformAggregateFunction(node);
    if (node.func !== "min" && node.func !== "max") return transformed;
    return {
      ...transformed,
      aggregated: transformed.aggregated.map((each) => this.#sortable(each)),
    };
  }

  protected override transformOrderByItem(
    node: OrderByItemNode,
  ): OrderByItemNode {
    const given = super.transformOrderByItem(node);
    const item = this.scope.namesResult(node.orderBy)
      ? given
      : { ...given, orderBy: this.#sortable(given.orderBy) };
    const type = this.scope.typeOf(node.orderBy);
    if (
      this.engine !== "postgres" || node.nulls || !type ||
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
