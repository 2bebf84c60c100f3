import { hashPassword, transaction } from "@crax/crax";
import type { z } from "zod";
import { Account, type AccountRow, Avatar, Follow, type Viewer } from "./models.ts";
import type { AccountChanges } from "./schemas.ts";

/** Ids start at 1, so an anonymous visitor matches no row. */
export const idOf = (viewer: Viewer) => viewer?.id ?? 0;

/** The public side of accounts, as `viewer` sees them. */
export function profiles(viewer: Viewer) {
  return Account.query.select("id", "username", "bio", "image").withExists("following", {
    from: Follow.query.where({ follower_id: idOf(viewer) }),
    by: "followed_id",
  });
}

export function getProfile(username: string, viewer: Viewer) {
  return profiles(viewer).where({ username }).require();
}

export async function setFollowing(viewer: AccountRow, username: string, following: boolean) {
  const profile = await getProfile(username, viewer);
  const link = { follower_id: viewer.id, followed_id: profile.id };
  if (following) await Follow.query.bulkInsert([link], { skipDuplicates: true });
  else await Follow.query.where(link).delete();
  return { ...profile, following };
}

/** A new password ends the account's sessions and tokens, since each is tied to the hash. */
export async function updateAccount(
  account: AccountRow,
  changes: z.output<typeof AccountChanges>,
): Promise<AccountRow> {
  const password = changes.password && await hashPassword(changes.password);
  const values = { ...changes, password };
  return await transaction(async () => {
    if (changes.image !== undefined) await Avatar.query.where({ account_id: account.id }).delete();
    if (Object.values(values).some((value) => value !== undefined)) {
      await Account.query.where({ id: account.id }).update(values);
    }
    return await Account.query.require(account.id);
  });
}
