import type { MailerOptions } from "@crax/mail";

/** The `mail` setting: the options of `mailer`. */
export interface CraxMailOptions extends MailerOptions {
  /** Where mail can be read in debug mode, when there is no `url`. Default: `/_mail`. */
  readonly path?: string;
}

export const MAIL_QUEUE = "mail";
