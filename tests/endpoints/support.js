import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Router } from "@crax/routing";
import { serve } from "@crax/server";

export const FORM = "application/x-www-form-urlencoded";

/** A router that collects its unhandled errors in `logged`. */
export function quietRouter() {
  const logged = [];
  return Object.assign(new Router({ logError: (error) => logged.push(error) }), { logged });
}

export const get = (path = "/", headers) => new Request(`http://localhost${path}`, { headers });

export function post(body, type, { path = "/", headers } = {}) {
  return new Request(`http://localhost${path}`, {
    method: "POST",
    body,
    duplex: "half",
    headers: { ...type && { "content-type": type }, ...headers },
  });
}

export const postJson = (value, options) =>
  post(JSON.stringify(value), "application/json", options);

export function formData(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

/** A stream of `bytes` in pieces whose sizes `nextSize` chooses. */
export function inPieces(bytes, nextSize) {
  let offset = 0;
  return new ReadableStream({
    pull(controller) {
      if (offset >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(offset, offset += nextSize()));
    },
  });
}

export async function until(condition) {
  const deadline = Date.now() + 15_000;
  while (!await condition()) {
    if (Date.now() > deadline) throw new Error(`Never became true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

export async function withFolder(use) {
  const folder = await mkdtemp(join(tmpdir(), "crax-test-"));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function withServer(app, use) {
  const server = await serve(app, { port: 0, hostname: "127.0.0.1" });
  try {
    return await use(new URL(server.url).origin);
  } finally {
    await server.close();
  }
}

/** Runs `use`, and returns the arguments of each `console.error` call meanwhile. */
export async function consoleErrors(use) {
  const original = console.error;
  const calls = [];
  console.error = (...args) => calls.push(args);
  try {
    await use(calls);
  } finally {
    console.error = original;
  }
  return calls;
}
