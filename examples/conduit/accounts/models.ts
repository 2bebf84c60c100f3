import { type CraxState, field, model, type RowOf, User } from "@crax/crax";

export const Account = model("Account", {
  bio: field.string(500).default(""),
  // The path of an uploaded avatar, a URL given through the API, or empty.
  image: field.string(500).default(""),
}, { extends: [User] });

export const Follow = model("Follow", {
  follower_id: field.foreignKey(Account, { onDelete: "cascade" }).primaryKey(),
  followed_id: field.foreignKey(Account, { onDelete: "cascade" }).primaryKey(),
});

/** In the database, so that every instance of the site can serve it. */
export const Avatar = model("Avatar", {
  account_id: field.foreignKey(Account, { onDelete: "cascade" }).primaryKey(),
  // New with each upload, so that browsers may cache a picture for ever.
  version: field.uuid().unique(),
  type: field.string(20),
  content: field.bytes(),
});

export const ApiToken = model("ApiToken", {
  digest: field.string(64).primaryKey(),
  account_id: field.foreignKey(Account, { onDelete: "cascade" }),
  password_digest: field.string(64),
  expires: field.datetime().index(),
});

export type AccountRow = RowOf<typeof Account>;
/** Whoever is asking: an account, or null for an anonymous visitor. */
export type Viewer = AccountRow | null;
export type State = CraxState<typeof Account>;
