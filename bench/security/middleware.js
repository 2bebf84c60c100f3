// The time of one request through each middleware, in process: the best of many short rounds, which
// other work on the machine disturbs least.
import { accessLog, contextMiddleware, requestId } from "../../context/mod.ts";
import { Router } from "../../routing/mod.ts";
import {
  authentication,
  cors,
  csrf,
  hashPassword,
  rateLimit,
  secureHeaders,
  sessions,
} from "../../security/mod.ts";

const ROUND = 500;
const started = performance.now();
const user = { id: 1, password: await hashPassword("correct") };
console.log(`hashPassword: ${Math.round(performance.now() - started)} ms`);

const auth = authentication({ users: { findById: () => user, findByLogin: () => user } });
const withUser = [sessions({ secret: crypto.randomUUID() }), auth];
const withId = contextMiddleware({ plugins: [requestId()] });
const log = accessLog({ format: "json", write() {} });
const stack = [withId, log, secureHeaders(), csrf(), ...withUser];
const login = await new Router({ middleware: withUser })
  .get("/", (_request, info) => auth.login(info, user)).fetch(new Request("http://localhost/"));
const cookie = login.headers.get("set-cookie").split(";")[0];

async function microseconds(middleware, headers) {
  const router = new Router({ middleware }).get("/", () => "ok");
  const request = new Request("http://localhost/", { headers });
  const rounds = [];
  while (rounds.length < 60) {
    const start = performance.now();
    for (let count = 0; count < ROUND; count++) {
      const { status } = await router.fetch(request);
      if (status !== 200) throw new Error(`Cannot measure: the answer is ${status}`);
    }
    rounds.push((performance.now() - start) * 1000 / ROUND);
  }
  return Math.min(...rounds);
}

for (
  const [name, middleware, headers] of [
    ["no middleware", []],
    ["context with a request id", [withId]],
    ["accessLog", [log]],
    ["secureHeaders", [secureHeaders()]],
    ["csrf", [csrf()]],
    ["cors", [cors()], { origin: "https://app.example" }],
    ["rateLimit", [rateLimit({ limit: 1e9, window: 60_000 })]],
    ["sessions and authentication", withUser],
    ["default stack, anonymous", stack],
    ["default stack, logged in", stack, { cookie }],
  ]
) {
  console.log(`${name}: ${(await microseconds(middleware, headers)).toFixed(1)} µs`);
}
