import { type MailAddress, mailboxOf } from "./address.ts";
import type { DeliveryOptions, MailReceipt, SmtpOptions } from "./delivery.ts";
import { MailError } from "./error.ts";
import type { Mail, MailMessage } from "./message.ts";
import { parseMailUrl } from "./url.ts";

/** Options of {@linkcode mailer}. */
export interface MailerOptions extends SmtpOptions {
  /** The server, as `smtp://user:password@host:587` or `smtps://...`. Without it, sending throws. */
  readonly url?: string;
  /** The sender of messages that name none. */
  readonly from?: MailAddress;
  /** The most bytes in a message's bodies and attachments. Default: 10,000,000. */
  readonly maxSize?: number;
  /** The most recipients of a message. Default: 100. */
  readonly maxRecipients?: number;
}

/** Sends mail through one server. It keeps no connection open, and so needs no closing. */
export interface Mailer {
  /** Resolves when the server has taken the message for every recipient. */
  send(message: MailMessage, options?: DeliveryOptions): Promise<MailReceipt>;
  /** The first half of `send`: checks a message, and reads its attachments. */
  prepare(message: MailMessage): Promise<Mail>;
  /** The second half: hands what `prepare` gave to the server, for its `recipients`. */
  deliver(mail: Mail, options?: DeliveryOptions): Promise<MailReceipt>;
}

/** Checks the options at once. nodemailer loads when the first message is sent. */
export function mailer(options: MailerOptions): Mailer {
  const { url, from, tls, timeout, maxSize = 10_000_000, maxRecipients = 100 } = options;
  for (const [key, value = 1] of Object.entries({ timeout, maxSize, maxRecipients })) {
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 31) {
      throw new TypeError(`Cannot set up mail: "${key}" must be an integer from 1 up`);
    }
  }
  if (from !== undefined) mailboxOf(from, "from");
  const server = url ? parseMailUrl(url) : undefined;

  const prepare: Mailer["prepare"] = async (message) =>
    (await import("./message.ts")).prepareMail(message, { from, maxSize, maxRecipients });

  const deliver: Mailer["deliver"] = async (mail, { signal } = {}) => {
    if (!server) throw new MailError('"url" is not set', { permanent: true });
    const { deliverBySmtp } = await import("./smtp.ts");
    return await deliverBySmtp(mail, { server, tls, timeout, signal });
  };

  return {
    prepare,
    deliver,
    send: async (message, options) => await deliver(await prepare(message), options),
  };
}
