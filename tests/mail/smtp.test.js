import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { after, before, describe, test } from "node:test";
import { mailer, MailError } from "@crax/mail";
import { LOGIN, needsOpenssl, newCertificate, smtpServer } from "./smtp-server.js";

const from = "Shop <shop@example.com>";
const note = { to: "reader@example.com", subject: "Hello", text: "Hello" };
const failureOf = (sending) => sending.then(() => assert.fail("it was sent"), (error) => error);

describe("a server with STARTTLS and a login", needsOpenssl(), () => {
  let certificate, server, tls;
  before(async () => {
    certificate = newCertificate();
    tls = { ca: certificate.cert };
    server = await smtpServer({ certificate });
  });
  after(() => server.close());

  test("gets the mail encrypted, from the user in the URL", async () => {
    const receipt = await mailer({ url: server.url, from, tls }).send(note);
    const { secure, user, messageId } = server.received.at(-1);
    assert.deepEqual([secure, user], [true, LOGIN.user]);
    assert.deepEqual(receipt, { messageId, accepted: [note.to] });
  });

  test("never hears the login if its certificate is unknown", async () => {
    server.logins.length = 0;
    await assert.rejects(mailer({ url: server.url, from }).send(note), MailError);
    assert.deepEqual(server.logins, []);
  });

  test("refuses a wrong login for good, and the error keeps the password out", async () => {
    const url = `smtp://shop:hunter2@localhost:${server.port}`;
    const error = await failureOf(mailer({ url, from, tls }).send(note));
    assert.match(error.message, /535/);
    assert.equal(error.permanent, true);
    assert.doesNotMatch(error.stack + error.cause.stack, /hunter2/);
  });

  test("smtps: is encrypted from the start", async () => {
    const secure = await smtpServer({ certificate, secure: true });
    await mailer({ url: secure.url, from, tls }).send(note).finally(secure.close);
    assert.equal(secure.received[0].secure, true);
  });
});

describe("a plain server", () => {
  let server, mail;
  before(async () => {
    server = await smtpServer();
    mail = mailer({ url: server.url, from });
  });
  after(() => server.close());
  const sent = async (
    message,
  ) => (await mail.send({ ...note, ...message }), server.received.at(-1));

  test("is given a login only if the URL allows it", async () => {
    const url = `smtp://shop:secret@localhost:${server.port}`;
    await assert.rejects(mailer({ url, from }).send(note), /STARTTLS/);
    assert.deepEqual(server.logins, []);
    await assert.rejects(mailer({ url: `${url}?starttls=optional`, from }).send(note), /535/);
    assert.deepEqual(server.logins, ["shop"]);
  });

  test("names and subjects arrive as written, in any script", async () => {
    const texts = [
      "Önsen Stärebrü",
      "[Example] 中文标题",
      "مرحبا بالعالم 🎉".repeat(8),
      'I "am" back',
      "Last, First (Sales) \\ ; :",
      "x <thief@example.net>, y",
    ];
    for (const text of texts) {
      const got = await sent({ to: { name: text, address: note.to }, subject: text });
      assert.deepEqual([got.subject, got.to], [text, [{ name: text, address: note.to }]]);
      assert.deepEqual(got.recipients, [note.to]);
    }
    assert.deepEqual((await sent({ to: "用户@例子.example" })).recipients, ["用户@例子.example"]);
  });

  test("text, HTML and attachments arrive whole", async () => {
    const bytes = Uint8Array.from({ length: 256 }, (_, at) => at);
    const text = `Grüße\n.\n${"long ".repeat(400)}end`;
    const got = await sent({
      text,
      html: '<img src="cid:logo">',
      attachments: [
        { filename: 'счёт "1".pdf', content: bytes },
        { filename: "logo", content: new Blob([bytes], { type: "image/png" }), cid: "logo" },
        { filename: "a.txt", content: "/etc/hostname" },
        { filename: "b", content: new Blob([bytes], { type: "multipart/mixed" }) },
      ],
    });
    assert.deepEqual([got.text.trim(), got.html.trim()], [text, '<img src="cid:logo">']);
    const files = Object.fromEntries(got.attachments.map((file) => [file.filename, file]));
    assert.deepEqual(new Uint8Array(files['счёт "1".pdf'].content), bytes);
    assert.deepEqual(new Uint8Array(files.b.content), bytes);
    assert.deepEqual([files.logo.mimeType, files.logo.contentId], ["image/png", "<logo>"]);
    assert.equal(new TextDecoder().decode(files["a.txt"].content), "/etc/hostname");
  });

  test("a line break adds no header and no recipient", async () => {
    const evil = "Hi\r\nBcc: thief@example.net\r\nX-Evil: 1\r\n\r\nBody";
    const got = await sent({
      to: { name: evil, address: note.to },
      subject: evil,
      headers: { "X-Note": evil },
      text: "a\r\n.\r\nRCPT TO:<thief@example.net>\r\n",
      attachments: [{ filename: evil, content: "x" }],
    });
    assert.deepEqual(got.recipients, [note.to]);
    assert.deepEqual(got.headers.filter(({ key }) => /^(bcc|x-evil)$/.test(key)), []);
    assert.equal(got.subject, "Hi Bcc: thief@example.net X-Evil: 1 Body");
    assert.match(got.text, /RCPT TO/);
  });

  test("text that looks encoded is not decoded", async () => {
    const text = "=?utf-8?q?=0D=0ABcc=3A?=";
    const got = await sent({ to: { name: text, address: note.to }, subject: text });
    for (const shown of [got.subject, got.to[0].name]) {
      assert.equal(shown.replace("\u2060", ""), text);
    }
  });

  test("a blind copy is in the envelope only", async () => {
    const got = await sent({ cc: ["cc@example.com", note.to], bcc: "hidden@example.com" });
    assert.deepEqual(got.recipients, [note.to, "cc@example.com", "hidden@example.com"]);
    assert.doesNotMatch(String(got.raw), /hidden@/);
  });

  test("a partly refused send throws, and tells who has the mail", async () => {
    const error = await failureOf(sent({ to: [note.to, "gone@example.com", "full@example.com"] }));
    assert.deepEqual([error.name, error.permanent, error.accepted], ["MailError", false, [
      note.to,
    ]]);
    assert.deepEqual(error.refused, [
      { address: "gone@example.com", response: "550 No such user", permanent: true },
      { address: "full@example.com", response: "452 Mailbox full", permanent: false },
    ]);
  });

  test("a 5xx is permanent and a 4xx is not", async () => {
    const messages = [{ to: "gone@example.com" }, { to: "full@example.com" }, { text: "SPAM" }];
    const errors = await Promise.all(messages.map((message) => failureOf(sent(message))));
    assert.deepEqual(errors.map(({ permanent }) => permanent), [true, false, true]);
  });
});

test("a silent or absent server is a temporary failure, and a signal ends the wait", async () => {
  const sockets = [];
  const silent = createServer((socket) => sockets.push(socket.on("error", () => {})));
  await once(silent.listen(0, "127.0.0.1"), "listening");
  const url = `smtp://127.0.0.1:${silent.address().port}`;
  try {
    await assert.rejects(mailer({ url, from, timeout: 50 }).send(note), { permanent: false });
    const signal = AbortSignal.timeout(50);
    await assert.rejects(mailer({ url, from }).send(note, { signal }), { name: "TimeoutError" });
  } finally {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => silent.close(resolve));
  }
  await assert.rejects(mailer({ url, from }).send(note), { name: "MailError", permanent: false });
});
