import {
  bindForm,
  redirect,
  RequestBodyError,
  requireUser,
  TemplateView,
  verifyPassword,
} from "@crax/crax";
import { z } from "zod";
import { MAX_AVATAR_SIZE, rasterType, saveAvatar } from "../avatars.ts";
import type { State } from "../models.ts";
import { updateAccount } from "../profiles.ts";
import { Details, NewPassword } from "../schemas.ts";
import { takenErrors } from "./taken.ts";

const PasswordChange = z.object({ current_password: z.string(), new_password: NewPassword });
const Upload = z.object({ avatar: z.file("Choose a picture") });

/** One page with three forms. Each posts to its own URL, and so to its own subclass. */
class SettingsPage extends TemplateView<object, State> {
  static override template = "accounts/settings.vto";
  static override loginRequired = true;

  protected saved(message: string) {
    this.state.session.flash(message);
    return redirect(this.info.url("settings"), 303);
  }

  protected refused(forms: Record<string, object>, status = 422) {
    Object.assign(this.context, forms);
    return this.renderResponse({ status });
  }
}

export class DetailsSettings extends SettingsPage {
  async post(request: Request) {
    const form = await bindForm(request, Details);
    if (!form.valid) return this.refused({ detailsForm: form });
    try {
      await updateAccount(requireUser(this.info), form.data);
    } catch (error) {
      return this.refused({ detailsForm: { ...form, errors: takenErrors(error) } });
    }
    return this.saved("Your profile is saved.");
  }
}

export class PasswordSettings extends SettingsPage {
  async post(request: Request) {
    const account = requireUser(this.info);
    const form = await bindForm(request, PasswordChange);
    if (!form.valid) return this.refused({ passwordForm: form });
    if (!await verifyPassword(form.data.current_password, account.password)) {
      form.errors.current_password = ["This is not your current password"];
      return this.refused({ passwordForm: form });
    }
    // The change ends every session, so this one logs in again.
    const updated = await updateAccount(account, { password: form.data.new_password });
    await this.state.auth.login(this.info, updated);
    return this.saved("Your password is changed, and your other devices are logged out.");
  }
}

export class AvatarSettings extends SettingsPage {
  async post(request: Request) {
    try {
      const limits = { fileSize: MAX_AVATAR_SIZE, bodySize: 2 * MAX_AVATAR_SIZE };
      const form = await bindForm(request, Upload, limits);
      return form.valid ? await this.#save(form.data.avatar) : this.refused({ avatarForm: form });
    } catch (error) {
      if (!(error instanceof RequestBodyError && error.status === 413)) throw error;
      return this.#refusePicture("Choose a picture of at most 1 MB", 413);
    }
  }

  async #save(file: File) {
    const content = new Uint8Array(await file.arrayBuffer());
    const type = rasterType(content);
    if (!type) return this.#refusePicture("Choose a PNG, JPEG, GIF or WebP picture");
    const version = crypto.randomUUID();
    const path = this.info.url("avatar", { version });
    await saveAvatar(requireUser(this.info), { path, version, type, content });
    return this.saved("Your picture is saved.");
  }

  #refusePicture(message: string, status?: number) {
    return this.refused({ avatarForm: { errors: { avatar: [message] } } }, status);
  }
}
