import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { findProgram, skipWithout } from "../support/services.js";

export const LOGIN = { user: "shop@example.com", pass: "p@ss/w#rd:%" };
export const needsOpenssl = () => skipWithout(findProgram("openssl"), "needs openssl");

export function newCertificate() {
  const folder = mkdtempSync(join(tmpdir(), "crax-mail-"));
  try {
    const command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 " +
      "-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 " +
      "-addext basicConstraints=CA:FALSE -keyout key -out cert";
    execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "ignore" });
    const read = (name) => readFileSync(join(folder, name), "utf8");
    return { key: read("key"), cert: read("cert") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const refusal = (responseCode, text) => Object.assign(new Error(text), { responseCode });

/**
 * A server that refuses `gone@` for good, `full@` until `isFull` is false, and a message that says
 * SPAM. With a `certificate` it offers STARTTLS and wants the login.
 */
export async function smtpServer({ certificate, secure = false } = {}) {
  const state = { received: [], logins: [], isFull: true };
  const server = new SMTPServer({
    ...certificate,
    secure,
    disabledCommands: certificate ? [] : ["STARTTLS"],
    authOptional: !certificate,
    allowInsecureAuth: !certificate,
    disableReverseLookup: true,
    closeTimeout: 50,
    onAuth({ username, password }, _session, done) {
      state.logins.push(username);
      if (username === LOGIN.user && password === LOGIN.pass) done(null, { user: username });
      else done(refusal(535, "Wrong login"));
    },
    onRcptTo({ address }, _session, done) {
      if (address.startsWith("gone@")) done(refusal(550, "No such user"));
      else if (address.startsWith("full@") && state.isFull) done(refusal(452, "Mailbox full"));
      else done();
    },
    async onData(stream, { envelope, secure, user }, done) {
      const raw = Buffer.concat(await stream.toArray());
      if (raw.includes("SPAM")) return done(refusal(554, "Looks like spam"));
      const recipients = envelope.rcptTo.map(({ address }) => address);
      state.received.push({ ...await PostalMime.parse(raw), raw, recipients, secure, user });
      done();
    },
  });
  server.on("error", () => {});
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.server.address();
  const login = `${encodeURIComponent(LOGIN.user)}:${encodeURIComponent(LOGIN.pass)}@`;
  return Object.assign(state, {
    port,
    url: `smtp${secure ? "s" : ""}://${certificate ? login : ""}localhost:${port}`,
    close: () => new Promise((resolve) => server.close(resolve)),
  });
}
