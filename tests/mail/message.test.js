import assert from "node:assert/strict";
import { test } from "node:test";
import { mailer } from "@crax/mail";
import { parseMailUrl } from "../../mail/url.ts";

const from = "shop@example.com";
const note = { to: "reader@example.com", subject: "Hello", text: "Hello" };
const prepare = (message, options) => mailer({ from, ...options }).prepare({ ...note, ...message });

test("a string is one address, with or without a name", async () => {
  const { to } = await prepare({ to: ["o'neil+a@example.com", '"Last, First" <b@example.com>'] });
  assert.deepEqual(to, [
    { name: "", address: "o'neil+a@example.com" },
    { name: "Last, First", address: "b@example.com" },
  ]);
  const refused = [
    "a@example.com, b@example.net",
    "a@example.com;b@example.net",
    "a@example.com <b@example.net>",
    "a@example.com\r\nBcc: b@example.net",
    "group: a@example.com;",
    '"a@example.net"@example.com',
    "a%example.net@example.com",
    "=?utf-8?q?a=40example.net?=@example.com",
    "a@example.com(b@example.net)",
    `${"a".repeat(300)}@example.com`,
    "",
    null,
    { address: ["a@example.com"] },
  ];
  for (const to of refused) await assert.rejects(prepare({ to }), /not one address/);
});

test("nothing in a message names a file, a URL or an envelope", async () => {
  const refused = [
    { text: { path: "/etc/hostname" } },
    { html: { href: "http://127.0.0.1/" } },
    { attachments: [{ filename: "a", path: "/etc/hostname" }] },
    { attachments: [{ filename: "a", content: { path: "/etc/hostname" } }] },
    { attachments: [{ filename: "a", content: "", contentType: "text/plain\r\nX-Evil: 1" }] },
    { attachments: [{ filename: "a", content: "", cid: "a>\r\nX-Evil: 1" }] },
    { envelope: { to: "thief@example.net" } },
    { raw: "Subject: x" },
    { headers: { BCC: "thief@example.net" } },
    { headers: { "X-A: 1\r\nBcc": "thief@example.net" } },
    { headers: { "X-A": { prepared: true, value: "1\r\nBcc: thief@example.net" } } },
  ];
  for (const message of refused) {
    await assert.rejects(prepare(message), /^TypeError: Cannot send mail/);
  }
});

test("what is missing or too large is named", async () => {
  await assert.rejects(prepare({ to: [] }), /no recipient/);
  await assert.rejects(prepare({ text: undefined }), /neither "text" nor "html"/);
  await assert.rejects(prepare({}, { from: undefined }), /"from" is missing/);
  await assert.rejects(prepare({ text: "üüü" }, { maxSize: 5 }), /6 bytes, and "maxSize" is 5/);
  await assert.rejects(prepare({ cc: from }, { maxRecipients: 1 }), /2 recipients/);
  await assert.rejects(mailer({ from }).send(note), /"url" is not set/);
});

test("a URL asks for encryption unless it is a relay on this machine", () => {
  const cases = {
    "smtp://mail.example": [587, "required"],
    "smtp://mail.example:465": [465, "tls"],
    "smtps://mail.example": [465, "tls"],
    "smtp://[::1]:25": [25, "never"],
    "smtp://a:b@127.0.0.1:25": [25, "required"],
    "smtp://mailpit:1025?starttls=never": [1025, "never"],
  };
  for (const [url, expected] of Object.entries(cases)) {
    const { port, encryption } = parseMailUrl(url);
    assert.deepEqual([port, encryption], expected, url);
  }
});

test("a wrong URL is refused at once, without being quoted", () => {
  const urls = [
    "http://a:hunter2@mail.example",
    "smtp://a:hunter2/x@mail.example",
    "smtp://a:12#hunter2@mail.example",
    "smtp://a:hunter2%@mail.example",
    "smtp://mail.example?sendmail=true&path=hunter2",
    "smtp://mail.example?starttls=hunter2",
  ];
  for (const url of urls) {
    assert.throws(
      () => mailer({ url }),
      ({ message }) => /"url"/.test(message) && !/hunter2/.test(message),
    );
  }
});
