import type { ModelTable } from "../builder/types.ts";
import type { AnyModel } from "../definitions/types.ts";
import type { ModelQuery } from "../queries/model-query.ts";
import type { LinkedKey, LinkedRow, WithLinks } from "../queries/path-types.ts";
import type { NewRow } from "../tables/row-types.ts";
import type { ManyToMany } from "./many-to-many.ts";

/**
 * A model, from its row, the fields that have defaults, its table's name and its key:
 * `Model<{ id: number; title: string }, "id", "article">`.
 */
export interface Model<
  Row,
  Defaults extends PropertyKey = "id",
  Table extends string = string,
  Key extends PropertyKey = "id",
  Links = Record<never, never>,
> extends AnyModel {
  /** The name of its table. */
  readonly tableName: Table;
  /** Reads and writes its rows. */
  readonly query: ModelQuery<Row, WithLinks<NewRow<Row, Defaults>, Links>, Key & keyof Row, Links>;
  /** Its many-to-many fields, by name. */
  readonly links: {
    readonly [Name in keyof Links]: ManyToMany<
      Row,
      Row[Key & keyof Row],
      LinkedRow<Links[Name]>,
      LinkedKey<Links[Name]>
    >;
  };
  /** Starts Kysely builders, and stands for the table in a join. */
  readonly table: ModelTable<Row, Defaults, Table>;
  /** Its columns' qualified names, for Kysely builders. */
  readonly c: { readonly [Name in keyof Row & string]: `${Table}.${Name}` };
  /** For the type checker only. */
  readonly "~types": { row: Row; defaults: Defaults; key: Key };
  /** For the type checker only. */
  readonly "~links"?: Links;
}

/** The row that a model's queries give. */
export type RowOf<Of extends AnyModel> = Of["~types"]["row"];

/** The values that a model's `insert` takes. */
export type InsertOf<Of extends AnyModel> = NewRow<
  RowOf<Of>,
  Of["~types"]["defaults"]
>;
