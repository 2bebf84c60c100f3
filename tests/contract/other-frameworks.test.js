import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { Crax } from "@crax/crax";
import { gate, withServer } from "../support/loopback.js";

const secret = crypto.randomUUID();
const site = () =>
  new Crax({ secret, accessLog: false, compress: true })
    .use((_request, next, { state }) => (state.tenant = "north", next()));

const postJson = (url, body, headers) =>
  fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });

test("GraphQL Yoga makes its context from info, and streams subscriptions", async () => {
  const { createSchema, createYoga } = await import("graphql-yoga");
  const schema = createSchema({
    typeDefs: "type Query { who: String } type Subscription { count: Int }",
    resolvers: {
      Query: { who: (_root, _args, { state, client, url }) => `${state.tenant} ${client} ${url}` },
      Subscription: {
        count: {
          async *subscribe() {
            yield* [{ count: 1 }, { count: 2 }];
          },
        },
      },
    },
  });
  const context = () => ({ client: "pool", url: "own" });
  const yoga = createYoga({ schema, context, logging: false, maskedErrors: false });
  for (
    const app of [
      site().route("/graphql", yoga),
      site().route("/graphql", (request, info) => yoga.fetch(request, info)),
      site().mount("/graphql", yoga, { keepPrefix: true }),
    ]
  ) {
    await withServer(app, {}, async ({ url }) => {
      const target = new URL("/graphql", url);
      const answer = await postJson(target, { query: "{ who }" });
      assert.deepEqual(await answer.json(), { data: { who: "north pool own" } });
      const events = await postJson(target, { query: "subscription { count }" }, {
        accept: "text/event-stream",
      });
      assert.match(await events.text(), /"count":1[^]*"count":2[^]*event: complete/);
    });
  }
});

test("Better Auth signs a user up under a mount that keeps its prefix", async () => {
  const { betterAuth } = await import("better-auth");
  const { memoryAdapter } = await import("better-auth/adapters/memory");
  const app = site();
  await withServer(app, {}, async ({ url }) => {
    const { origin } = new URL(url);
    const auth = betterAuth({
      baseURL: origin,
      secret: crypto.randomUUID(),
      database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
      emailAndPassword: { enabled: true },
      telemetry: { enabled: false },
    });
    app.mount("/api/auth", auth.handler, { keepPrefix: true });
    app.get(
      "/me",
      async ({ headers }) => (await auth.api.getSession({ headers }))?.user.name ?? "nobody",
    );
    const account = { name: "reader", email: "reader@site.example", password: "long enough 123" };
    const response = await postJson(`${origin}/api/auth/sign-up/email`, account, { origin });
    assert.equal(response.status, 200, await response.text());
    const cookie = response.headers.getSetCookie().map((line) => line.split(";")[0]).join("; ");
    assert.equal(await (await fetch(`${origin}/me`, { headers: { cookie } })).text(), "reader");
    assert.equal(await (await fetch(`${origin}/me`)).text(), "nobody");
  });
});

test("tRPC answers batches, streamed batches and errors", async () => {
  const { initTRPC, TRPCError } = await import("@trpc/server");
  const { fetchRequestHandler } = await import("@trpc/server/adapters/fetch");
  const { createTRPCClient, httpBatchLink, httpBatchStreamLink } = await import("@trpc/client");
  const t = initTRPC.create();
  const router = t.router({
    tenant: t.procedure.query(({ ctx }) => ctx.tenant),
    double: t.procedure.input(z.int()).mutation(({ input }) => input * 2),
    closed: t.procedure.query(() => Promise.reject(new TRPCError({ code: "FORBIDDEN" }))),
  });
  const app = site().mount(
    "/trpc",
    (req, { state }) =>
      fetchRequestHandler({ endpoint: "/trpc", req, router, createContext: () => state }),
    { keepPrefix: true },
  );
  await withServer(app, {}, async ({ url }) => {
    for (const link of [httpBatchLink, httpBatchStreamLink]) {
      const client = createTRPCClient({ links: [link({ url: new URL("/trpc", url) })] });
      const calls = [client.tenant.query(), client.double.mutate(2), client.double.mutate(4)];
      assert.deepEqual(await Promise.all(calls), ["north", 4, 8]);
      await assert.rejects(client.closed.query(), /FORBIDDEN/);
    }
  });
});

test("the MCP SDK's client calls a tool and gets its progress as events", async () => {
  const { McpServer } = await import("@modelcontextprotocol/sdk/server/mcp.js");
  const { WebStandardStreamableHTTPServerTransport } = await import(
    "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js"
  );
  const { Client } = await import("@modelcontextprotocol/sdk/client/index.js");
  const { StreamableHTTPClientTransport } = await import(
    "@modelcontextprotocol/sdk/client/streamableHttp.js"
  );
  const progressSeen = gate();
  const app = site().post("/mcp", async (request, { state }) => {
    const server = new McpServer({ name: "site", version: "1.0.0" });
    server.registerTool("greet", { inputSchema: { name: z.string() } }, async ({ name }, call) => {
      const params = { progressToken: call._meta.progressToken, progress: 1 };
      await call.sendNotification({ method: "notifications/progress", params });
      await progressSeen;
      return { content: [{ type: "text", text: `${name} of ${state.tenant}` }] };
    });
    const transport = new WebStandardStreamableHTTPServerTransport();
    await server.connect(transport);
    return transport.handleRequest(request);
  });
  await withServer(app, {}, async ({ url }) => {
    const client = new Client({ name: "test", version: "1.0.0" });
    await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", url)));
    try {
      const call = { name: "greet", arguments: { name: "reader" } };
      const { content } = await client.callTool(call, undefined, { onprogress: progressSeen.open });
      assert.equal(content[0].text, "reader of north");
    } finally {
      await client.close();
    }
  });
});
