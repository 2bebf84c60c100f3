import { type OperationNode, OperationNodeTransformer, type QueryId, type TableNode } from "kysely";
import type { Engine } from "../schema/table.ts";
import { type QuerySources, TableScope } from "./table-scope.ts";

const QUERIES = ["SelectQueryNode", "InsertQueryNode", "UpdateQueryNode", "DeleteQueryNode"];

/** Where a builder runs. `outer` has the tables of a query that it is a part of. */
export interface Setting {
  engine: Engine;
  database: string;
  outer?: QuerySources;
}

/** Rewrites a builder, knowing at each node which tables are in view. */
export class ScopedTransformer extends OperationNodeTransformer {
  /** Whether all the tables that it has met have columns named as their fields. */
  isPlain = true;
  protected readonly engine: Engine;
  protected scope: TableScope;
  #database: string;

  constructor({ engine, database, outer = {} }: Setting) {
    super();
    this.engine = engine;
    this.#database = database;
    this.scope = this.#noted(new TableScope(outer, database));
  }

  #noted(scope: TableScope): TableScope {
    this.isPlain &&= scope.visible(undefined).every(({ info }) => info?.isPlain ?? true);
    return scope;
  }

  protected override transformNodeImpl<T extends OperationNode>(node: T, queryId?: QueryId): T {
    if (!QUERIES.includes(node.kind)) return super.transformNodeImpl(node, queryId);
    const outer = this.scope;
    this.scope = this.#noted(new TableScope(node as QuerySources, this.#database, outer));
    const transformed = super.transformNodeImpl(node, queryId);
    this.scope = outer;
    return transformed;
  }

  // A copy would no longer tell which model it stands for.
  protected override transformTable(node: TableNode): TableNode {
    return node;
  }
}
