import { formOf, type Info, redirect, render, safeNextUrl } from "@crax/crax";
import type { State } from "../models.ts";
import { Credentials } from "../schemas.ts";
import { email, password } from "./inputs.ts";

export async function login(request: Request, info: Info<object, State>) {
  const form = await formOf(request, Credentials, { inputs: { email, password } });
  if (form.valid) {
    const { auth } = info.state;
    const account = await auth.authenticate({ login: form.data.email, ...form.data });
    if (account) {
      await auth.login(info, account);
      return redirect(safeNextUrl(request, info.url("home")), 303);
    }
    form.errors[""] = ["The email or the password is wrong"];
  }
  return render(info, "accounts/login.vto", { form }, { status: form.status });
}
