// The server that overhead.js and upload.js measure: `crax`, or the runtime's own with `bare`.
import { createServer } from "node:http";
import process from "node:process";
import { serve } from "@crax/server";

const headers = { "content-type": "text/plain" };
const usage = () => JSON.stringify({ ...process.cpuUsage(), rss: process.memoryUsage().rss });

async function count(body) {
  let size = 0;
  for await (const chunk of body) size += chunk.length;
  return new Response(String(size));
}

function handle({ url, body }) {
  return url.endsWith("/upload") ? count(body) : new Response(usage());
}

const app = (request) =>
  request.url.endsWith("/") ? new Response("Hello", { headers }) : handle(request);

async function listenBare() {
  const options = { port: 0, hostname: "127.0.0.1" };
  if (globalThis.Deno) return Deno.serve({ ...options, onListen() {} }, app).addr.port;
  if (globalThis.Bun) return Bun.serve({ ...options, fetch: app }).port;
  const server = createServer(({ url }, response) => {
    response.setHeader("content-type", "text/plain").end(url === "/" ? "Hello" : usage());
  });
  await new Promise((resolve) => server.listen(0, options.hostname, resolve));
  return server.address().port;
}

const bare = process.argv[2] === "bare";
console.log(
  String(bare ? await listenBare() : (await serve(app, { port: 0, bodyLimit: 2e9 })).port),
);
