import type { AnyModel, RowQuery } from "@crax/db";
import { HttpError } from "@crax/responses";
import { runningCatalog } from "../permissions/catalog.ts";
import { type ModelAction, modelKey } from "../permissions/permission.ts";
import type { UserRow } from "../users/user.ts";
import { type Options, rightsOf } from "./options.ts";

type Row = Record<string, unknown>;

/** The names of the fields that have these columns. */
export function fieldsOf({ metadata }: AnyModel, columns: readonly string[]): string[] {
  return columns.map((name) => metadata.columns.find((each) => each.name === name)!.field ?? name);
}

/** Holds the admin to a model's row rules. */
export function ruleOptions(model: AnyModel): Options {
  if (!runningCatalog().rules.some((rule) => modelKey(rule.model) === modelKey(model))) return {};
  const key = fieldsOf(model, model.metadata.primaryKey.columns);

  const rowsFor = async (user: UserRow, action: ModelAction) =>
    (await rightsOf({ user })).rows(model, action) as unknown as RowQuery<Row>;

  async function allows(user: UserRow, action: ModelAction, row: Row): Promise<boolean> {
    const filter = Object.fromEntries(key.map((name) => [name, row[name]]));
    return user.is_superuser || await (await rowsFor(user, action)).where(filter).exists();
  }

  return {
    rows: async (query, { user }) =>
      user.is_superuser ? query : query.where(await rowsFor(user, "view")),
    async guard({ user, action, row }) {
      if (row && !await allows(user, action, row)) return `You may not ${action} this row.`;
    },
    // Only the stored row can be put to a filter. The throw rolls it back.
    async afterSave(saved, { user, action }) {
      if (!await allows(user, action, saved)) {
        throw new HttpError(403, { content: `You may not ${action} a row with these values.` });
      }
    },
  };
}
