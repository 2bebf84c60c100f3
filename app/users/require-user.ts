import { HttpError } from "@crax/responses";

/** `state.user` without the null, for a handler behind a guard. With no user it answers 401. */
export function requireUser<Row>(info: { readonly state: { readonly user: Row | null } }): Row {
  if (!info.state.user) throw new HttpError(401);
  return info.state.user;
}
