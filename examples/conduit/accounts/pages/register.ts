import { bindForm, createUser, redirect, safeNextUrl, TemplateView } from "@crax/crax";
import { Account, type State } from "../models.ts";
import { Registration } from "../schemas.ts";
import { takenErrors } from "./taken.ts";

export class Register extends TemplateView<object, State> {
  static override template = "accounts/register.vto";

  async post(request: Request) {
    const form = await bindForm(request, Registration);
    if (form.valid) {
      try {
        const account = await createUser(Account, form.data);
        await this.state.auth.login(this.info, account);
        this.state.session.flash(`Welcome to Conduit, ${account.username}.`);
        return redirect(safeNextUrl(request, this.info.url("home")), 303);
      } catch (error) {
        Object.assign(form.errors, takenErrors(error));
      }
    }
    this.context.form = form;
    return this.renderResponse({ status: 422 });
  }
}
