import { Buffer } from "node:buffer";
import { createTransport } from "nodemailer";
import type { Mailbox } from "./address.ts";
import type { DeliveryOptions, MailReceipt, SmtpOptions } from "./delivery.ts";
import { MailError, type MailRefusal } from "./error.ts";
import type { Mail } from "./message.ts";
import type { MailServer } from "./url.ts";

/** What is read of nodemailer's errors. */
interface SmtpFailure {
  message: string;
  recipient?: string;
  response?: string;
  responseCode?: number;
  rejectedErrors?: SmtpFailure[];
}

const isPermanent = ({ responseCode = 0 }: SmtpFailure) => responseCode >= 500;

/** nodemailer passes `=?utf-8?q?...?=` on for the reader to decode. An unseen joiner keeps it text. */
const literal = (text: string) => text.replaceAll("=?", "=\u2060?");

const named = ({ name, address }: Mailbox) => ({ name: literal(name), address });

function refusalError(failures: SmtpFailure[], accepted: string[]): MailError {
  const refused = failures.map((failure): MailRefusal => ({
    address: failure.recipient ?? "",
    response: failure.response ?? failure.message,
    permanent: isPermanent(failure),
  }));
  const list = refused.map(({ address, response }) => `${address} (${response})`).join(", ");
  const rest = accepted.length > 0 ? `, and took it for ${accepted.length} more` : "";
  return new MailError(`the server refused ${list}${rest}`, {
    permanent: refused.every(({ permanent }) => permanent),
    accepted,
    refused,
  });
}

function transportOf(server: MailServer, { timeout = 30_000, tls }: SmtpOptions) {
  const { host, port, encryption, login, name } = server;
  return createTransport({
    host,
    port,
    name,
    tls,
    auth: login,
    secure: encryption === "tls",
    requireTLS: encryption === "required",
    ignoreTLS: encryption === "never",
    dnsTimeout: timeout,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
}

export async function deliverBySmtp(
  mail: Mail,
  { server, signal, ...connection }: { server: MailServer } & SmtpOptions & DeliveryOptions,
): Promise<MailReceipt> {
  const { messageId, from, subject, text, html } = mail;
  const message = {
    envelope: { from: from.address, to: mail.recipients.map((address) => ({ name: "", address })) },
    from: named(from),
    to: mail.to.map(named),
    cc: mail.cc.map(named),
    replyTo: mail.replyTo.map(named),
    messageId,
    subject: literal(subject),
    text,
    html,
    headers: { ...mail.headers },
    attachments: mail.attachments.map(({ filename, content, contentType, cid }) => ({
      filename: literal(filename),
      content: Buffer.from(content),
      // Left to itself, nodemailer would write a `multipart/*` file into the mail raw.
      contentType: /^multipart\//i.test(contentType ?? "")
        ? "application/octet-stream"
        : contentType,
      contentTransferEncoding: "base64" as const,
      contentDisposition: cid ? "inline" as const : "attachment" as const,
      cid,
    })),
    signal,
  };
  const sent = await transportOf(server, connection).sendMail(message).catch(
    (cause: SmtpFailure) => {
      signal?.throwIfAborted();
      if (cause.rejectedErrors?.length) throw refusalError(cause.rejectedErrors, []);
      throw new MailError(cause.message, { permanent: isPermanent(cause), cause });
    },
  );
  // nodemailer calls it a success if one recipient is accepted.
  if (sent.rejectedErrors?.length) throw refusalError(sent.rejectedErrors, sent.accepted);
  return { messageId, accepted: sent.accepted };
}
