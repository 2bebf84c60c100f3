import assert from "node:assert/strict";
import { type Answer, ask, type Question } from "./client.ts";
import { GREETING, PAGE_ROWS, type WorkloadName } from "./contract.ts";
import { ARTICLES, FILE_BYTES } from "./fixtures.ts";

export interface Workload {
  name: WorkloadName;
  title: string;
  /** The request that wrk repeats. */
  question: Question;
  /** Throws unless the answer is right. `vary` asks again with a part of the request changed. */
  check(answer: Answer, vary: (change: Partial<Question>) => Promise<Answer>): unknown;
}

const ORDER = {
  customer: "reader",
  email: "reader@example.com",
  items: [{ sku: "tea-250", quantity: 2 }, { sku: "cup-1", quantity: 6 }],
};

function assertJson({ headers, body }: Answer, expected: unknown): void {
  assert.match(headers["content-type"] ?? "", /^application\/json/);
  assert.deepEqual(JSON.parse(body.toString()), expected);
}

function assertPage({ headers, body }: Answer, author: number): void {
  const items = ARTICLES.filter((row) => row.author === author).slice(0, PAGE_ROWS).map((row) =>
    `<li><a href="/articles/${row.id}">Fish &amp; &lt;Chips&gt;, part ${row.id}</a> ${row.views}</li>`
  );
  assert.match(headers["content-type"] ?? "", /^text\/html/);
  assert.deepEqual(body.toString().match(/<li>.*<\/li>/g), items);
}

export const WORKLOADS: readonly Workload[] = [
  {
    name: "text",
    title: "Plain text",
    question: { path: "/text" },
    check: ({ body }) => assert.equal(body.toString(), GREETING),
  },
  {
    name: "params",
    title: "Path and query to JSON",
    question: { path: "/users/42?tab=orders" },
    async check(answer, vary) {
      assertJson(answer, { id: "42", tab: "orders" });
      assertJson(await vary({ path: "/users/7?page=2&tab=a%20b" }), { id: "7", tab: "a b" });
    },
  },
  {
    name: "zod",
    title: "POST validated with Zod",
    question: {
      path: "/orders",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(ORDER),
    },
    async check(answer, vary) {
      assertJson(answer, { customer: "reader", lines: 2 });
      const faults = [{ email: "nobody" }, { items: [{ sku: "cup-1", quantity: -1 }] }];
      for (const body of [...faults.map((fault) => JSON.stringify({ ...ORDER, ...fault })), "{"]) {
        const { status } = await vary({ body });
        assert.ok(status === 400 || status === 422, `the invalid body ${body} got ${status}`);
      }
    },
  },
  {
    name: "middleware",
    title: "Three middlewares",
    question: { path: "/whoami", headers: { "x-tenant": "shop" } },
    async check(answer, vary) {
      const id = answer.headers["x-request-id"];
      assert.match(String(id), /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
      assert.equal(answer.headers["x-frame-options"], "DENY");
      assertJson(answer, { id, tenant: "shop" });
      assert.notEqual((await vary({})).headers["x-request-id"], id, "the request id was reused");
      const sent = crypto.randomUUID();
      assertJson(await vary({ headers: { "x-request-id": sent } }), { id: sent, tenant: "public" });
    },
  },
  {
    name: "static",
    title: "100 KB static file",
    question: { path: "/static/file.bin" },
    async check({ body }, vary) {
      assert.ok(body.equals(FILE_BYTES), `the ${body.length} bytes sent are not the file`);
      assert.equal((await vary({ path: "/static/missing.bin" })).status, 404);
    },
  },
  {
    name: "page",
    title: "PostgreSQL to template",
    question: { path: "/authors/7" },
    async check(answer, vary) {
      assertPage(answer, 7);
      assertPage(await vary({ path: "/authors/8" }), 8);
    },
  },
];

/** Checks a server's answers, and gives the length of the body that wrk should see. */
export async function checkServer(port: number, { question, check }: Workload): Promise<number> {
  const answer = await ask(port, question);
  assert.equal(answer.status, 200, `${question.path} got ${answer.status}: ${answer.body}`);
  await check(answer, (change) => ask(port, { ...question, ...change }));
  assert.equal((await ask(port, { path: "/section198/list" })).body.toString(), "/section198/list");
  assert.equal((await ask(port, { path: "/nowhere" })).status, 404);
  return answer.body.length;
}
