import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, request } from "node:https";
import { text } from "node:stream/consumers";
import { WebSocket } from "ws";
import { until } from "../../../tests/support/loopback.js";
import { defer } from "../processes.js";

const CREDENTIALS = "login=editor&password=a+long+password";
const FORM = { "content-type": "application/x-www-form-urlencoded" };

function processOf(headers) {
  const [port, pid] = headers["x-instance"]?.split("/").map(Number) ?? [];
  return { port, pid };
}

/** A client of the site. It goes through nginx, checks the certificate and never retries. */
export class Visitor {
  cookie = "";
  #stack;
  #agent;

  constructor(stack) {
    this.#stack = stack;
    this.#agent = new Agent({ keepAlive: true, ca: stack.ca, family: 4, maxSockets: 200 });
    defer(() => this.#agent.destroy());
  }

  #open(path, { body, headers, localAddress } = {}) {
    const { origin } = this.#stack;
    const method = body === undefined ? "GET" : "POST";
    headers = { cookie: this.cookie, ...method === "POST" && { origin }, ...headers };
    const options = { method, headers, localAddress, agent: this.#agent, timeout: 20_000 };
    return new Promise((resolve, reject) => {
      const sent = request(`${origin}/shop${path}`, options, resolve).on("error", reject);
      sent.on("timeout", () => sent.destroy(new Error(`No answer to ${path}`))).end(body);
    });
  }

  /** A GET, or with a `body` a POST. `port` and `pid` tell which process answered. */
  async send(path, options) {
    const response = await this.#open(path, options);
    const { statusCode: status, headers } = response;
    return { status, headers, body: await text(response), ...processOf(headers) };
  }

  /** Repeats `attempt` until each instance has taken one, and gives one result for each. */
  async onEach(attempt) {
    const results = new Map();
    const ports = this.#stack.instances.map(({ port }) => port);
    for (let turn = 0; turn < 20 && !ports.every((port) => results.has(port)); turn++) {
      const result = await attempt();
      assert(result.port, `No instance took the request: ${result.status} ${result.body}`);
      results.set(result.port, result);
    }
    return ports.map((port) => results.get(port) ?? assert.fail(`nginx never chose ${port}`));
  }

  async register() {
    assert.equal((await this.send("/users", { body: CREDENTIALS, headers: FORM })).status, 204);
  }

  async logIn() {
    const response = await this.send("/login", { body: CREDENTIALS, headers: FORM });
    assert.equal(response.status, 303, response.body);
    [this.cookie] = response.headers["set-cookie"][0].split(";");
    return response;
  }

  async openSocket() {
    const { origin, ca } = this.#stack;
    const options = { ca, origin, family: 4, headers: { cookie: this.cookie } };
    const socket = new WebSocket(`${origin.replace("https", "wss")}/shop/socket`, options);
    defer(() => socket.terminate());
    const listener = { messages: [], end: undefined };
    socket.on("upgrade", ({ headers }) => Object.assign(listener, processOf(headers)));
    socket.on("message", (data) => listener.messages.push(String(data)));
    socket.on("close", (code) => listener.end = code).on("error", () => {});
    await once(socket, "open");
    assert.equal(await until(() => listener.messages.shift()), "subscribed");
    return listener;
  }

  async openEvents() {
    const response = await this.#open("/events");
    assert.equal(response.statusCode, 200);
    const listener = { messages: [], end: undefined, ...processOf(response.headers) };
    let rest = "";
    response.on("data", (chunk) => {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop();
      listener.messages.push(...lines.flatMap((line) => /^data: ?(.*)/.exec(line)?.[1] ?? []));
    });
    response.on("end", () => listener.end = "complete").on("error", () => listener.end = "broken");
    return listener;
  }
}
