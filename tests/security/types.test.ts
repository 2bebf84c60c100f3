import assert from "node:assert/strict";
import { test } from "node:test";
import { createClient } from "redis";
import { Router } from "@crax/routing";
import {
  authentication,
  type AuthState,
  basicAuth,
  checkCredentials,
  cors,
  getSession,
  loginRequired,
  rateLimit,
  redisSessionStore,
  sessions,
  tokenAuth,
} from "@crax/security";

interface Member {
  id: number;
  password: string;
  email: string;
}

const members: Member[] = [];
const users = {
  findById: (id: number) => Promise.resolve(members.find((member) => member.id === id)),
  findByLogin: (email: string) => members.find((member) => member.email === email),
};

test("the user's type is inferred, and the session can be typed", async () => {
  const auth = authentication({ users });
  const router = new Router<AuthState<Member>>()
    .use(cors(), sessions({ secret: crypto.randomUUID() }), auth)
    .use(
      rateLimit<AuthState<Member>>({
        limit: 9,
        window: 9,
        key: (_request, { state }) => state.user?.id,
      }),
    )
    .get("/", async (_request, info) => {
      const email: string | undefined = auth.user(info)?.email ?? info.state.user?.email;
      const session = getSession<{ cart: number[] }>(info);
      const cart: number[] | undefined = await session.get("cart");
      // @ts-expect-error: not a cart
      session.set("cart", "full");
      // @ts-expect-error: not a member
      await auth.login(info, { id: 1, password: "" });
      return { email, cart };
    }, { middleware: [loginRequired()] });
  assert.equal((await router.fetch(new Request("http://localhost/"))).status, 401);
  const member: Member | null = await checkCredentials(users, { login: null, password: null });
  assert.equal(member, null);
});

test("verify drops the falsy types, and optional adds null", async () => {
  const request = new Request("http://localhost/");
  const member = tokenAuth("Token").verify((token) => users.findById(Number(token)));
  const required: (request: Request) => Promise<Member> = member;
  // @ts-expect-error: may be null
  const optional: Member = await member.optional(request);
  const name: string | undefined = basicAuth.optional(request)?.username;
  assert.deepEqual([optional, name], [null, undefined]);
  await assert.rejects(required(request));
});

test("a node-redis client fits the stores", () => {
  assert.equal(typeof redisSessionStore(createClient()).update, "function");
});
