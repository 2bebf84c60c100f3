import assert from "node:assert/strict";
import { test } from "node:test";
import { Crax, sendMail, StoredJob, transaction } from "@crax/crax";
import { databases, withClient, withFolder } from "../app/support.js";
import { until } from "../support/loopback.js";
import { needsOpenssl, newCertificate, smtpServer } from "./smtp-server.js";

const from = "shop@example.com";
const note = { to: "reader@example.com", subject: "Hello", text: "Hello" };
const base = { accessLog: false, sessions: false, databases, migrations: { apply: true } };

/** Runs an application outside a test client, and gives `use` what it prints. */
async function running(config, use) {
  const app = new Crax({ ...base, ...config });
  const [printed, { log }] = [[], console];
  console.log = (line) => printed.push(line);
  try {
    await app.onStartup();
    await use(app, printed);
  } finally {
    await app.onShutdown();
    console.log = log;
  }
}

test("a test's outbox has committed mail, from templates that escape only the HTML", () =>
  withFolder({
    "templates/hello.txt.vto": "Dear {{ name }} ({{ 0 }})",
    "templates/hello.html.vto": "<p>Dear {{ name }}</p>",
  }, (root) => {
    const app = new Crax({ ...base, root, mail: { from, url: "smtp://127.0.0.1:1" } });
    return withClient(app, async (client) => {
      await assert.rejects(
        transaction(() => sendMail(note).then(() => assert.fail("undo"))),
        /undo/,
      );
      const templates = { text: "hello.txt.vto", html: "hello.html.vto" };
      const to = [note.to, "other@example.com"];
      const id = await sendMail({ to, subject: "Hi", templates, data: { name: "<O'Neil>" } });
      const outbox = await client.outbox();
      assert.deepEqual(
        outbox.map(({ messageId, recipients, text, html }) => [messageId, recipients, text, html]),
        [[id, to, "Dear <O'Neil> (0)", "<p>Dear &lt;O&#39;Neil&gt;</p>"]],
      );
      await assert.rejects(sendMail({ ...note, templates }), /both "text" and "templates.text"/);
      await assert.rejects(sendMail({ ...note, to: "a, b" }), /not one address/);
    });
  }));

test("a stored letter of version 1 is still delivered", () =>
  withClient(new Crax({ ...base, mail: true }), async (client) => {
    const input = '{"v":1,"mail":{"messageId":"<1@example.com>",' +
      '"from":{"name":"","address":"shop@example.com"},"to":[{"name":"A","address":"a@example.com"}],' +
      '"cc":[],"bcc":[],"replyTo":[],"recipients":["a@example.com"],"subject":"S","text":"T",' +
      '"html":{"$undefined":true},"headers":{},' +
      '"attachments":[{"filename":"f","content":{"$bytes":"AQI="}}]}}';
    await sendMail({ ...note, from });
    await StoredJob.query.where({ name: "crax.mail" }).update({ input });
    const [{ recipients, text, attachments }] = await client.outbox();
    assert.deepEqual([recipients, text, [...attachments[0].content]], [["a@example.com"], "T", [
      1,
      2,
    ]]);
  }));

test(
  "a temporary refusal is retried for its recipient alone, and a permanent one is kept",
  needsOpenssl(),
  async () => {
    const certificate = newCertificate();
    const server = await smtpServer({ certificate });
    const mail = { from, url: server.url, tls: { ca: certificate.cert } };
    await running({ mail, jobs: { worker: true, pollInterval: 20 } }, async () => {
      const attachments = [{ filename: "a.bin", content: new Uint8Array([0, 255]) }];
      await sendMail({ ...note, bcc: ["full@example.com", "gone@example.com"], attachments });
      const rowIn = (state) => until(() => StoredJob.query.where({ state }).first());
      const [waiting, failed] = [await rowIn("scheduled"), await rowIn("failed")];
      assert.match(waiting.error, /full@example.com \(452/);
      assert.match(failed.error, /gone@example.com \(550/);
      server.isFull = false;
      await StoredJob.query.where({ id: waiting.id }).update({ expires_at: new Date() });
      await until(async () => await StoredJob.query.count() === 1);
      const { received } = server;
      assert.deepEqual(received.flatMap(({ recipients }) => recipients).sort(), [
        "full@example.com",
        note.to,
      ]);
      assert.equal(received[0].messageId, received[1].messageId);
      assert.deepEqual([...new Uint8Array(received[1].attachments[0].content)], [0, 255]);
      assert.equal((await rowIn("failed")).attempts, 1);
    }).finally(server.close);
  },
);

test("in debug mode with no URL, mail is printed, and shown only to this machine", () =>
  running({ debug: true, mail: { from } }, async (app, printed) => {
    const text = "Open http://localhost/reset?a=1&b=2 \x1b[2J";
    await sendMail({ ...note, subject: "<script>", text, html: '"><script>' });
    const shown = await until(() => printed.find((line) => line.startsWith("Mail from")));
    assert.match(shown, /to reader@example.com[^]*reset\?a=1&b=2 {2}\[2J/);
    const visit = (host, headers) =>
      app.fetch(new Request("http://localhost/_mail", { headers }), { client: { host } });
    const page = await visit("127.0.0.1");
    assert.match(page.headers.get("content-security-policy"), /^default-src 'none'/);
    const body = await page.text();
    assert.match(body, /<a href="http:\/\/localhost\/reset\?a=1&#38;b=2">/);
    assert.doesNotMatch(body, /<script/);
    assert.equal((await visit("192.0.2.1")).status, 404);
    assert.equal((await visit("127.0.0.1", { "x-forwarded-for": "192.0.2.1" })).status, 404);
  }));

test("in production, no URL is an error and there is no page", async () => {
  await running({ mail: { from }, jobs: { worker: false } }, async (app) => {
    await assert.rejects(sendMail(note), /Cannot send mail: "mail.url" is not set/);
    assert.deepEqual(app.routes, []);
  });
  await assert.rejects(sendMail(note), /no Crax application with "mail" on/);
  assert.throws(() => new Crax({ databases, mail: { url: "localhost" } }), /"url" must be like/);
  assert.throws(() => new Crax({ databases, mail: true, jobs: false }), /"jobs" is false/);
});
