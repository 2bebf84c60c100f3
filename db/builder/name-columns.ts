import {
  AliasNode,
  ColumnNode,
  IdentifierNode,
  type OperationNode,
  type OrderByItemNode,
  ReferenceNode,
  type ReturningNode,
  SelectAllNode,
  SelectionNode,
  type SelectQueryNode,
} from "kysely";
import { readable } from "../comparisons/compare.ts";
import type { TableField } from "../tables/table-info.ts";
import { aboutColumn } from "./conditions.ts";
import { ScopedTransformer } from "./scoped-transformer.ts";

/** Puts columns' names in place of fields' names, and gives results the fields' names again. */
export class ColumnNamer extends ScopedTransformer {
  #needsAlias(field: TableField | undefined): field is TableField {
    return !!field && (field.name !== field.columnName || readable(this.engine, field, "") !== "");
  }

  /** Spells out a `*` that would give a column under another name than its field's. */
  #expanded(node: OperationNode): OperationNode[] {
    const [inner, table] = ReferenceNode.is(node) ? [node.column, node.table] : [node];
    const sources = SelectAllNode.is(inner) ? this.scope.visible(table) : [];
    if (!sources.some(({ info }) => info?.fields.some((field) => this.#needsAlias(field)))) {
      return [node];
    }
    return sources.flatMap(({ alias, info }) =>
      info?.fields.map(({ name }) => ReferenceNode.create(ColumnNode.create(name), alias)) ??
        ReferenceNode.createSelectAll(alias)
    );
  }

  #results(selections: readonly SelectionNode[]): SelectionNode[] {
    return selections.flatMap(({ selection }) => this.#expanded(selection)).map((column) => {
      const field = this.scope.fieldOf(column);
      if (!this.#needsAlias(field)) return SelectionNode.create(column as ReferenceNode);
      const { engine } = this;
      const result = aboutColumn(
        { engine, field, column },
        ({ left }) => readable(engine, field, left),
      );
      return SelectionNode.create(AliasNode.create(result, IdentifierNode.create(field.name)));
    });
  }

  protected override transformSelectQuery(node: SelectQueryNode): SelectQueryNode {
    return super.transformSelectQuery({
      ...node,
      selections: node.selections && this.#results(node.selections),
    });
  }

  protected override transformReturning(node: ReturningNode): ReturningNode {
    return super.transformReturning({ ...node, selections: this.#results(node.selections) });
  }

  protected override transformOrderByItem(node: OrderByItemNode): OrderByItemNode {
    return this.scope.namesResult(node.orderBy) ? node : super.transformOrderByItem(node);
  }

  protected override transformReference(node: ReferenceNode): ReferenceNode {
    const field = this.scope.fieldOf(node);
    if (!field || field.name === field.columnName) return node;
    // Alone, the column's name might mean a result or another table's column.
    const table = node.table ?? this.scope.sourceWith(field.name)!.alias;
    return ReferenceNode.create(ColumnNode.create(field.columnName), table);
  }

  protected override transformColumn(node: ColumnNode): ColumnNode {
    const field = this.scope.fieldOf(node);
    return field ? ColumnNode.create(field.columnName) : node;
  }
}
