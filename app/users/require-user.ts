import { HttpError } from "@crax/responses";
import type { User } from "./user.ts";

/** `state.user` without the null, for a handler behind a guard. With no user it answers 401. */
export function requireUser<Row>(info: { readonly state: { readonly user: Row | null } }): Row;
/**
 * The same where the state has no type, as in a dependency. For a user model of your own, name its
 * row: `requireUser<CraxUser<typeof Account>>(info)`.
 */
export function requireUser<Row = typeof User["~types"]["row"]>(
  info: { readonly state: Readonly<Record<string, unknown>> },
): Row;
export function requireUser(info: { readonly state: { readonly user?: unknown } }): unknown {
  if (!info.state.user) throw new HttpError(401);
  return info.state.user;
}
