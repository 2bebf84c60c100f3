import { bindForm, redirect, safeNextUrl, TemplateView } from "@crax/crax";
import type { State } from "../models.ts";
import { Credentials } from "../schemas.ts";

export class Login extends TemplateView<object, State> {
  static override template = "accounts/login.vto";

  async post(request: Request) {
    const form = await bindForm(request, Credentials);
    if (form.valid) {
      const { email, password } = form.data;
      const account = await this.state.auth.authenticate({ login: email, password });
      if (account) {
        await this.state.auth.login(this.info, account);
        return redirect(safeNextUrl(request, this.info.url("home")), 303);
      }
      form.errors[""] = ["The email or the password is wrong"];
    }
    this.context.form = form;
    return this.renderResponse({ status: 422 });
  }
}
