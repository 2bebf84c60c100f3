import { redirect, requireUser, Router, safeNextUrl } from "@crax/crax";
import { avatarResponse } from "./avatars.ts";
import { loginFrom } from "./guards.ts";
import { passwordLimit } from "./limits.ts";
import type { State } from "./models.ts";
import { login } from "./pages/login.ts";
import { register } from "./pages/register.ts";
import { AvatarSettings, DetailsSettings, PasswordSettings } from "./pages/settings.ts";
import { setFollowing } from "./profiles.ts";

const formPage = { methods: ["GET", "POST"], middleware: [passwordLimit] };

export const accountPages = new Router<State>()
  .route("/register", register, { name: "register", ...formPage })
  .route("/login", login, { name: "login", ...formPage })
  .route("/settings", DetailsSettings, { name: "settings" })
  .route("/settings/avatar", AvatarSettings, { name: "settings-avatar" })
  .route("/settings/password", PasswordSettings, {
    name: "settings-password",
    middleware: [passwordLimit],
  });

accountPages.post("/logout", (_request, info) => {
  info.state.auth.logout(info);
  return redirect(info.url("home"), 303);
}, { name: "logout" });

accountPages.get(
  "/avatars/{version:uuid}",
  (_request, { params }) => avatarResponse(params.version),
  {
    name: "avatar",
    meta: { anonymous: true },
  },
);

for (const [action, following] of Object.entries({ follow: true, unfollow: false })) {
  accountPages.post(`/profile/{username}/${action}`, async (request, info) => {
    const profile = await setFollowing(requireUser(info), info.params.username, following);
    return redirect(safeNextUrl(request, info.url("profile", profile)), 303);
  }, { name: action, middleware: [loginFrom("profile")] });
}
