import {
  ColumnNode,
  ColumnUpdateNode,
  DefaultInsertValueNode,
  FunctionNode,
  type InsertQueryNode,
  type OnConflictNode,
  type OperationNode,
  PrimitiveValueListNode,
  RawNode,
  ReferenceNode,
  type UpdateQueryNode,
  ValueListNode,
  ValueNode,
  ValuesNode,
} from "kysely";
import { defaultLiteral } from "../schema/literals.ts";
import { nowFor } from "../tables/table-info.ts";
import { assertStoredAlike } from "../values/decimals.ts";
import { encodeStored, type Parameter } from "../values/encode.ts";
import { Bound } from "./conditions.ts";
import { ScopedTransformer } from "./scoped-transformer.ts";

export function listItems(node: OperationNode): readonly OperationNode[] | undefined {
  if (PrimitiveValueListNode.is(node)) {
    return node.values.map((value) => ValueNode.create(value));
  }
  return ValueListNode.is(node) ? node.values : undefined;
}

function updatedName({ column }: ColumnUpdateNode): string | undefined {
  const node = ReferenceNode.is(column) ? column.column : column;
  return ColumnNode.is(node) ? node.column.name : undefined;
}

/** Checks and converts what a builder writes, and adds the values that the model gives. */
export class WriteBinder extends ScopedTransformer {
  protected bind(
    node: OperationNode,
    encode: (value: unknown) => Parameter,
  ): OperationNode {
    const items = listItems(node);
    if (items) {
      return ValueListNode.create(
        items.map((item) => this.bind(item, encode)),
      );
    }
    if (!ValueNode.is(node) || node.immediate && node.value === null) {
      return this.transformNode(node);
    }
    return ValueNode.create(new Bound(encode(node.value)));
  }

  #touched(updates: readonly ColumnUpdateNode[] | undefined): typeof updates {
    const now = new Date();
    const missing = this.scope.target?.touched
      .filter(({ name }) => !updates?.some((update) => updatedName(update) === name)) ?? [];
    return updates && [
      ...updates,
      ...missing.map((field) =>
        ColumnUpdateNode.create(ColumnNode.create(field.name), ValueNode.create(nowFor(field, now)))
      ),
    ];
  }

  protected override transformUpdateQuery(node: UpdateQueryNode): UpdateQueryNode {
    return super.transformUpdateQuery({ ...node, updates: this.#touched(node.updates) });
  }

  protected override transformOnConflict(node: OnConflictNode): OnConflictNode {
    return super.transformOnConflict({ ...node, updates: this.#touched(node.updates) });
  }

  protected override transformColumnUpdate(
    node: ColumnUpdateNode,
  ): ColumnUpdateNode {
    const name = ReferenceNode.is(node.column) ? node.column.column : node.column;
    const column = ColumnNode.is(name) ? this.scope.target?.writable(name.column.name) : undefined;
    if (!column) return super.transformColumnUpdate(node);
    assertStoredAlike(this.engine, column, this.scope.typeOf(node.value));
    const value = this.bind(
      node.value,
      (given) => encodeStored(this.engine, column, given),
    );
    const drifts = this.engine === "sqlite" && column.kind === "decimal" &&
      column.precision! <= 15 && !ValueNode.is(value);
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
    const table = this.scope.target;
    if (!table || !node.values || !ValuesNode.is(node.values)) {
      return super.transformInsertQuery(node);
    }
    const given = node.columns?.map(({ column }) => table.writable(column.name)) ?? [];
    const omitted = table.fields.filter((column) =>
      !given.includes(column) && table.hasDefault(column.name)
    );
    const columns = [...given, ...omitted];
    const rows = node.values.values.map((row) => {
      const items = listItems(row)!;
      return ValueListNode.create(columns.map((column, at) => {
        const item = items[at];
        const isMissing = !item || DefaultInsertValueNode.is(item);
        if (isMissing && !table.hasDefault(column.name)) {
          // SQLite has no "default" among values, and Kysely writes null for it.
          if (column.defaultSql && this.engine === "sqlite") {
            return RawNode.createWithSql(defaultLiteral("sqlite", column)!);
          }
          if (column.autoIncrement && this.engine === "mysql") {
            return ValueNode.createImmediate(null);
          }
          if (column.autoIncrement || column.defaultSql || column.nullable) {
            return DefaultInsertValueNode.create();
          }
        }
        const value = isMissing ? ValueNode.create(table.defaultFor(column.name) ?? null) : item;
        return this.bind(
          value,
          (each) => encodeStored(this.engine, column, each),
        );
      }));
    });
    return {
      ...super.transformInsertQuery({ ...node, values: undefined }),
      columns: columns.map(({ name }) => ColumnNode.create(name)),
      values: ValuesNode.create(rows),
    };
  }
}
