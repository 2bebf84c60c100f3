import { domainToASCII } from "node:url";
import { type MailAddress, type Mailbox, mailboxesOf, mailboxOf, oneLine } from "./address.ts";
import { refuseMessage } from "./error.ts";

/** A file to send. Its content is given, and never read from a path or a URL. */
export interface MailAttachment {
  /** The name that the reader sees. */
  readonly filename: string;
  /** Text, bytes, or a `Blob` such as an uploaded file. */
  readonly content: string | Uint8Array | Blob;
  /** Default: a `Blob`'s type, or else the one that fits `filename`. */
  readonly contentType?: string;
  /** Shows the file in the HTML, where `<img src="cid:logo">` names it. */
  readonly cid?: string;
}

/** What to send. It needs a recipient, and `text` or `html`. */
export interface MailMessage {
  /** Default: the mailer's `from`. */
  readonly from?: MailAddress;
  /** The recipients. */
  readonly to?: MailAddress | readonly MailAddress[];
  /** Recipients of a copy. */
  readonly cc?: MailAddress | readonly MailAddress[];
  /** Recipients whom the others do not see. */
  readonly bcc?: MailAddress | readonly MailAddress[];
  /** Where answers go. */
  readonly replyTo?: MailAddress | readonly MailAddress[];
  /** Line breaks in it become spaces. */
  readonly subject: string;
  /** The body as plain text. */
  readonly text?: string;
  /** The body as HTML. */
  readonly html?: string;
  /** Files to send with it. */
  readonly attachments?: readonly MailAttachment[];
  /** Further headers, such as `List-Unsubscribe`. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** A message that has been checked, as plain data that can be stored and delivered later. */
export interface Mail extends MailMessage {
  /** The `Message-ID`, which stays the same however often the mail is delivered. */
  readonly messageId: string;
  /** The sender. */
  readonly from: Mailbox;
  /** The recipients. */
  readonly to: readonly Mailbox[];
  /** Recipients of a copy. */
  readonly cc: readonly Mailbox[];
  /** Recipients whom the others do not see. */
  readonly bcc: readonly Mailbox[];
  /** Where answers go. */
  readonly replyTo: readonly Mailbox[];
  /** The addresses of `to`, `cc` and `bcc`, each once. */
  readonly recipients: readonly string[];
  /** The files, with their content as bytes. */
  readonly attachments: readonly (MailAttachment & { readonly content: Uint8Array })[];
}

export interface MessageRules {
  readonly from: MailAddress | undefined;
  readonly maxSize: number;
  readonly maxRecipients: number;
}

const MESSAGE_KEYS = "from to cc bcc replyTo subject text html attachments headers".split(" ");
const ATTACHMENT_KEYS = ["filename", "content", "contentType", "cid"];
const RESERVED_HEADER =
  /^(?:from|sender|to|cc|bcc|reply-to|return-path|subject|date|message-id|mime-version|resent-.*|content-(?!language$).*)$/i;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(?:; ?[\w-]+=[\w.+-]+)*$/;

const encode = (text: string) => new TextEncoder().encode(text);

function checkKeys(given: unknown, known: string[], what: string): void {
  if (typeof given !== "object" || given === null) refuseMessage(`${what} must be an object`);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  refuseMessage(`${what} has ${JSON.stringify(unknown)}, and may have only ${known.join(", ")}`);
}

function headersOf(given: MailMessage["headers"] = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => {
      if (!/^[a-z][\w-]{0,75}$/i.test(name) || RESERVED_HEADER.test(name)) {
        refuseMessage(`"headers" may not have ${JSON.stringify(name)}`);
      }
      return [name, oneLine(value, `headers.${name}`)];
    }),
  );
}

function sizeOf(content: unknown, key: string): number {
  if (typeof content === "string") return encode(content).length;
  if (content instanceof Uint8Array) return content.length;
  if (content instanceof Blob) return content.size;
  refuseMessage(`"${key}" must be a string, a Uint8Array or a Blob`);
}

async function attachmentOf(given: MailAttachment): Promise<Mail["attachments"][number]> {
  const { content, cid } = given;
  if (
    given.contentType !== undefined && !MEDIA_TYPE.test(oneLine(given.contentType, "contentType"))
  ) {
    refuseMessage('an attachment\'s "contentType" is not a media type');
  }
  if (cid !== undefined && (typeof cid !== "string" || !/^[\w.@-]{1,200}$/.test(cid))) {
    refuseMessage('an attachment\'s "cid" may have only letters, digits and . @ _ -');
  }
  const contentType = given.contentType?.trim() ??
    (content instanceof Blob && MEDIA_TYPE.test(content.type) ? content.type : undefined);
  return {
    filename: oneLine(given.filename, "filename"),
    content: typeof content === "string"
      ? encode(content)
      : new Uint8Array(content instanceof Blob ? await content.arrayBuffer() : content),
    ...contentType && { contentType },
    ...cid && { cid },
  };
}

function checkBodies({ text, html, attachments = [] }: MailMessage, maxSize: number): void {
  if (text === undefined && html === undefined) refuseMessage('it has neither "text" nor "html"');
  let size = 0;
  for (const [key, body = ""] of Object.entries({ text, html })) {
    if (typeof body !== "string") refuseMessage(`"${key}" must be a string`);
    size += sizeOf(body, key);
  }
  if (!Array.isArray(attachments)) refuseMessage('"attachments" must be an array');
  for (const attachment of attachments) {
    checkKeys(attachment, ATTACHMENT_KEYS, "an attachment");
    size += sizeOf(attachment.content, "content");
  }
  if (size > maxSize) refuseMessage(`it has ${size} bytes, and "maxSize" is ${maxSize}`);
}

/** Copies only what is known, so that nothing else in a message can reach nodemailer. */
export async function prepareMail(message: MailMessage, rules: MessageRules): Promise<Mail> {
  checkKeys(message, MESSAGE_KEYS, "the message");
  const sender = message.from ?? rules.from ?? refuseMessage('"from" is missing');
  const from = mailboxOf(sender, "from");
  const to = mailboxesOf(message.to, "to");
  const cc = mailboxesOf(message.cc, "cc");
  const bcc = mailboxesOf(message.bcc, "bcc");
  const recipients = [...new Set([...to, ...cc, ...bcc].map(({ address }) => address))];
  if (recipients.length === 0) refuseMessage("it has no recipient");
  if (recipients.length > rules.maxRecipients) {
    refuseMessage(
      `it has ${recipients.length} recipients, and "maxRecipients" is ${rules.maxRecipients}`,
    );
  }
  checkBodies(message, rules.maxSize);
  const domain = domainToASCII(from.address.split("@")[1]!) || "localhost";
  return {
    messageId: `<${crypto.randomUUID()}@${domain}>`,
    from,
    to,
    cc,
    bcc,
    replyTo: mailboxesOf(message.replyTo, "replyTo"),
    recipients,
    subject: oneLine(message.subject, "subject"),
    text: message.text,
    html: message.html,
    headers: headersOf(message.headers),
    attachments: await Promise.all((message.attachments ?? []).map(attachmentOf)),
  };
}
