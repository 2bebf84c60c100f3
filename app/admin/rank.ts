import type { AdminContext } from "@crax/admin";
import type { AnyModel } from "@crax/db";
import { grantedTo } from "../permissions/grants.ts";
import { GroupPermission } from "../permissions/models.ts";
import { type UserModel, userQuery, type UserRow } from "../users/user.ts";
import { type Options, rightsOf } from "./options.ts";
import { fieldsOf } from "./row-rules.ts";

type Asker = AdminContext<UserRow>;

/** Those of these permissions that the member of staff does not have. */
export async function lacking(asker: Asker, names: Iterable<unknown>): Promise<string[]> {
  if (asker.user.is_superuser) return [];
  const held = new Set((await rightsOf(asker)).names);
  return [...new Set(names)].map(String).filter((name) => !held.has(name));
}

export async function lackingOfGroups(asker: Asker, ids: readonly unknown[]): Promise<string[]> {
  if (asker.user.is_superuser || ids.length === 0) return [];
  const grants = GroupPermission.query.where("group_id", "in", ids.map(Number));
  return await lacking(asker, await grants.pluck("permission"));
}

/** An account that is switched off counts as what it would be if it were switched on. */
export async function outranks(account: UserRow, asker: Asker): Promise<boolean> {
  if (asker.user.is_superuser) return false;
  return account.is_superuser || (await lacking(asker, await grantedTo(account))).length > 0;
}

export const OUTRANKED = "This account has rights that you lack, so you cannot change it.";

export const cannotGive = (names: readonly string[]) =>
  `You cannot give what you do not have: ${names.join(", ")}.`;

const CREDENTIAL = /passw|token|secret|digest|hash|session|credential|api_?key|otp/i;

/**
 * Guards a table of users' credentials, such as API tokens: whoever could point their own token at
 * another account would have taken it over.
 */
export function credentialOptions(model: AnyModel, users: UserModel, own: Options): Options {
  const { columns, foreignKeys } = model.metadata;
  const names = [model.name, ...columns.map(({ name }) => name)];
  const owners = foreignKeys.filter(({ references }) => references.table === users.tableName);
  const holdsCredentials = own.secret?.length || names.some((name) => CREDENTIAL.test(name));
  if (model === users || owners.length === 0 || !holdsCredentials) return {};
  return {
    async guard(write) {
      if (write.user.is_superuser) return;
      for (const { columns, references } of owners) {
        const [from, to] = [fieldsOf(model, columns), fieldsOf(users, references.columns)];
        for (const row of [write.row ?? {}, { ...write.row, ...write.values }]) {
          if (from.some((name) => row[name] == null)) continue;
          const filter = Object.fromEntries(to.map((name, at) => [name, row[from[at]!]]));
          const owner = await userQuery(users).where(filter).first();
          if (owner && await outranks(owner, write)) return OUTRANKED;
        }
      }
    },
  };
}
