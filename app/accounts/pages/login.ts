import { redirect } from "@crax/responses";
import { optionsOf } from "../../settings/project.ts";
import { loginLabel } from "../../users/login-label.ts";
import { AccountError } from "../error.ts";
import { WRONG_CREDENTIALS } from "../flows/authenticate.ts";
import { checkFirstFactor, logIn, waitingUser } from "../flows/logins.ts";
import { checkCode } from "../flows/totp.ts";
import { labelOf } from "../sign-on/sign-on.ts";
import { CODE, PageForm, PASSWORD } from "./forms.ts";
import { markup } from "./markup.ts";
import {
  type Asked,
  homeOf,
  loginPathOf,
  logOut,
  nextOf,
  pathOf,
  redirectWith,
  type View,
} from "./page.ts";

export const afterLogin = (asked: Asked): Response => redirect(nextOf(asked) ?? homeOf(asked), 303);

export const startAgain = (asked: Asked): Response =>
  redirectWith(asked, loginPathOf(asked), "That login has expired. Log in again.");

export async function loginPage(asked: Asked): Promise<Response | View> {
  const { site, info } = asked;
  const { flows } = site.options;
  const { loginFields = ["username"] } = optionsOf(site.project.config, "auth");
  const label = loginLabel(loginFields);
  const login = { label, attributes: { autocomplete: "username", autocapitalize: "none" } };
  const page = await PageForm.read(asked, { login, password: PASSWORD });
  const done = flows.login && await page.submit(async ({ login, password }) => {
    const user = await checkFirstFactor(site, { login, password });
    if (!user) throw new AccountError("credentials", WRONG_CREDENTIALS);
    await logIn(site, info, user);
    return afterLogin(asked);
  });
  if (done) return done;

  const providers = [...site.options.providers.keys()].map((provider) => ({
    label: labelOf(site, provider),
    url: info.url("accounts.sign-on", { provider }, { next: nextOf(asked) }),
  }));
  const content = markup`${flows.login && page.print("Log in")}
${
    providers.map(({ label, url }) =>
      markup`<form class="providers" method="post" action="${url}"><button class="button">Continue with ${label}</button></form>`
    )
  }
${
    flows.login && flows.reset &&
    markup`<p><a href="${pathOf(asked, "reset")}">Forgot your password?</a></p>`
  }
${
    flows.register &&
    markup`<p>New here? <a href="${pathOf(asked, "register")}">Make an account</a>.</p>`
  }`;
  return {
    name: "login",
    title: "Log in",
    content,
    data: { form: page.form, providers },
    ...PageForm.outcome(page),
  };
}

export async function codePage(asked: Asked): Promise<Response | View> {
  const { site, info } = asked;
  const user = await waitingUser(site, info);
  if (!user) return startAgain(asked);
  const help = "The six digits from your authenticator app, or a recovery code.";
  const page = await PageForm.read(asked, { code: { ...CODE, help } });
  return await page.submit(async ({ code }) => {
    await checkCode(site, user, code);
    await logIn(site, info, user);
    return afterLogin(asked);
  }) ?? {
    name: "login-code",
    title: "Enter your code",
    content: page.print("Log in"),
    data: { form: page.form },
    ...PageForm.outcome(page),
  };
}

export function logoutPage(asked: Asked): Response | View {
  if (asked.request.method === "POST") {
    logOut(asked);
    return afterLogin(asked);
  }
  const content =
    markup`<form method="post"><button class="button primary">Log out</button></form>`;
  return { name: "logout", title: "Log out", content };
}
