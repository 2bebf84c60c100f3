import type { AnyManyToMany, AnyModel } from "../definitions/types.ts";
import { ConstraintError, FieldValueError, issuesOn } from "../errors.ts";
import { atomically } from "../queries/atomically.ts";
import type { ModelQuery } from "../queries/model-query.ts";
import { chunks } from "../queries/relation-keys.ts";
import type { RowQuery } from "../queries/row-query.ts";
import { selectionOf } from "../queries/runnable-query.ts";
import { describe, refuse } from "../values/check.ts";
import { identity } from "../values/identity.ts";
import type { Row } from "../values/rows.ts";

export type LinkParts = Pick<
  AnyManyToMany,
  "name" | "label" | "help" | "owner" | "target" | "model" | "by" | "to"
>;

const KEYS_PER_DELETE = 10_000;

function queryOf(model: AnyModel): ModelQuery<Row, Row, string> {
  return (model as AnyModel & { query: ModelQuery<Row, Row, string> }).query;
}

/**
 * `Model.links.name`: reads and changes the links of a many-to-many field. It is also a relation
 * that `withMany`, `withCount` and `withExists` take, and that can be spread to change `from`.
 */
export class ManyToMany<Own, OwnKey, Target, TargetKey> implements AnyManyToMany {
  /** The rows that can be linked. */
  readonly from: RowQuery<Target>;
  /** The links. */
  readonly through: RowQuery<Record<string, unknown>>;
  /** The link's field that refers to the owner. */
  readonly by: string;
  /** The link's field that refers to the target. */
  readonly to: string;
  #parts: LinkParts;

  /** These come from `Model.links`. */
  constructor(parts: unknown) {
    const { target, model, by, to } = this.#parts = parts as LinkParts;
    this.from = queryOf(target) as never;
    this.through = queryOf(model) as never;
    this.by = by;
    this.to = to;
  }

  /** The field's name. */
  get name(): string {
    return this.#parts.name;
  }

  /** The field's label, if it has one. */
  get label(): string | undefined {
    return this.#parts.label;
  }

  /** The field's help text, if it has one. */
  get help(): string | undefined {
    return this.#parts.help;
  }

  /** The model that has the field. */
  get owner(): AnyModel {
    return this.#parts.owner;
  }

  /** The model whose rows are linked. */
  get target(): AnyModel {
    return this.#parts.target;
  }

  /** The model of the link table. */
  get model(): AnyModel {
    return this.#parts.model;
  }

  /** The same links, seen from the target. */
  get reverse(): ManyToMany<Target, TargetKey, Own, OwnKey> {
    const { owner, target, by, to } = this;
    return new ManyToMany({ ...this.#parts, owner: target, target: owner, by: to, to: by });
  }

  /** The keys of the rows that are linked to this one, in ascending order. */
  async keys(key: OwnKey): Promise<TargetKey[]> {
    return await this.#linksOf(key).orderBy(this.to).pluck(this.to) as TargetKey[];
  }

  /** Makes these the row's only links. Those that stay are not written again. */
  set(key: OwnKey, keys: readonly TargetKey[]): Promise<void> {
    return this.#change(key, keys, async (present, given) => {
      await this.#delete(key, without(present, given));
      await this.#insert(key, without(given, present));
    });
  }

  /** Links the row to these, unless it is linked already. */
  add(key: OwnKey, keys: readonly TargetKey[]): Promise<void> {
    return this.#change(key, keys, (present, given) => this.#insert(key, without(given, present)));
  }

  /** Removes the row's links to these, where there are any. */
  remove(key: OwnKey, keys: readonly TargetKey[]): Promise<void> {
    return this.#change(key, keys, (_, given) => this.#delete(key, given));
  }

  #linksOf(key: OwnKey): RowQuery<Row, string> {
    return queryOf(this.model).where({ [this.by]: key });
  }

  async #change(
    key: OwnKey,
    keys: readonly TargetKey[],
    write: (present: unknown[], given: unknown[]) => Promise<void>,
  ): Promise<void> {
    if (!Array.isArray(keys)) refuse(this.name, `expected an array of keys, got ${describe(keys)}`);
    const given = [...new Map(keys.map((each) => [identity(each), each])).values()];
    const owners = queryOf(this.owner);
    const { table } = selectionOf(owners);
    try {
      await atomically(table, async () => {
        // Two calls of `set` at once would otherwise leave a mixture of both lists.
        await owners.select(table.key).forUpdate().get(key);
        await write(await this.keys(key), given);
      });
    } catch (error) {
      // A form knows the many-to-many field, and not the link table's.
      if (error instanceof ConstraintError || error instanceof FieldValueError) {
        const issue = error.issues.find(({ path }) => path[0] === this.to);
        if (issue) error.issues = issuesOn([this.name], issue.message);
      }
      throw error;
    }
  }

  #insert(key: OwnKey, keys: unknown[]): Promise<void> {
    const links = keys.map((each) => ({ [this.by]: key, [this.to]: each }));
    // The same link may be on its way in from the other side.
    return queryOf(this.model).bulkInsert(links, { skipDuplicates: true });
  }

  async #delete(key: OwnKey, keys: unknown[]): Promise<void> {
    for (const part of chunks(keys, KEYS_PER_DELETE)) {
      await this.#linksOf(key).where(this.to, "in", part).delete();
    }
  }
}

function without(keys: unknown[], others: unknown[]): unknown[] {
  const unwanted = new Set(others.map(identity));
  return keys.filter((key) => !unwanted.has(identity(key)));
}
