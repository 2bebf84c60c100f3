import { readForm } from "@crax/endpoints";
import { html, redirect } from "@crax/responses";
import type { Info } from "@crax/routing";
import { type Authentication, type AuthUser, rateLimit, safeNextUrl } from "@crax/security";
import { escape } from "../debug/escape.ts";
import { loginLabel } from "../users/login-label.ts";

interface LoginOptions {
  readonly auth: Authentication<AuthUser>;
  readonly title: string;
  readonly loginFields: readonly string[];
}

/** Browsers keep the admin's style sheet for ever, so its address must change with an upgrade. */
const LOADED = Date.now();
const REFUSED = "No member of staff has that name and password.";

function loginPage(
  { title, loginFields }: LoginOptions,
  { base, login }: { base: string; login?: string },
): Response {
  const label = loginLabel(loginFields);
  const failed = login !== undefined;
  return html(
    `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>Log in · ${escape(title)}</title><link rel="stylesheet" href="${
      escape(base)
    }/_/admin.css?v=${LOADED}"></head>
<body><main class="lone"><div class="page-head"><h1>${escape(title)}</h1></div>
<form method="post" class="card"><div class="card-body">
${failed ? `<p class="alert error" role="alert">${REFUSED}</p>` : ""}
<div class="field"><label for="login">${escape(label)}</label>
<input id="login" name="login" type="text" value="${
      escape(login ?? "")
    }" autocomplete="username" autocapitalize="none" required autofocus></div>
<div class="field"><label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required></div>
<button class="button primary">Log in</button></div></form></main></body></html>`,
    { status: failed ? 422 : 200, headers: { "cache-control": "no-store" } },
  );
}

/** The login page of a project that has none. It lets in only staff. */
export function staffLogin(
  options: LoginOptions,
): (request: Request, info: Info) => Response | Promise<Response> {
  const { auth } = options;
  const limit = rateLimit({ limit: 10, window: 60_000 });

  async function logIn(request: Request, info: Info): Promise<Response> {
    const form = await readForm(request);
    const login = form.get("login");
    const user = await auth.authenticate({ login, password: form.get("password") });
    if (!user?.is_staff) {
      return loginPage(options, {
        base: info.basePath,
        login: typeof login === "string" ? login : "",
      });
    }
    await auth.login(info, user);
    return redirect(safeNextUrl(request, `${info.basePath}/`), 303);
  }

  return (request, info) =>
    request.method === "POST"
      ? limit(request, () => logIn(request, info), info)
      : loginPage(options, { base: info.basePath });
}
