import { createHash, randomBytes } from "node:crypto";
import { tokenAuth } from "@crax/crax";
import { Account, type AccountRow, ApiToken } from "./models.ts";

const LIFETIME = 30 * 24 * 60 * 60 * 1000;

const digest = (secret: string) => createHash("sha256").update(secret).digest("hex");
const passwordDigest = (account: AccountRow) => digest(account.password ?? "");

/** Only a token's digest is stored, so a copy of the table lets nobody in. */
export async function issueToken(account: AccountRow): Promise<string> {
  const token = randomBytes(32).toString("base64url");
  await ApiToken.query.where("expires", "<", new Date()).delete();
  await ApiToken.query.insert({
    digest: digest(token),
    account_id: account.id,
    password_digest: passwordDigest(account),
    expires: new Date(Date.now() + LIFETIME),
  });
  return token;
}

/** A dependency: the account behind `Authorization: Token ...`, with that token. */
export const caller = tokenAuth("Token", {
  description: "The word `Token`, a space, and the token that registering or logging in gave.",
}).verify(async (token) => {
  const stored = await ApiToken.query.where("expires", ">", new Date()).get(digest(token));
  if (!stored) return null;
  const account = await Account.query.get(stored.account_id);
  if (!account?.is_active || passwordDigest(account) !== stored.password_digest) return null;
  return { ...account, token };
});
