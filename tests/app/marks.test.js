import assert from "node:assert/strict";
import { test } from "node:test";
import * as crax from "@crax/crax";
import { SECRET } from "./support.js";

test("a wrapper that copies a built-in middleware's properties inherits none of its marks", async () => {
  const builtIn = [
    crax.accessLog({ log() {} }),
    crax.allowedHosts(["localhost"]),
    crax.compress(),
    crax.contextMiddleware(),
    crax.cors(),
    crax.csrf(),
    crax.rateLimit({ limit: 5, window: 1000, key: () => "everyone" }),
    crax.requestScope(),
    crax.secureHeaders(),
    crax.sessions({ secret: SECRET }),
    crax.templates(),
  ];
  for (const middleware of builtIn) {
    const wrapper = (request, next, info) =>
      middleware(request, () => next().then((it) => it), info);
    Object.assign(wrapper, middleware);
    assert.equal(wrapper.lightRequest, undefined);
    const router = new crax.Router().use(wrapper).get("/", () => "hi");
    assert.equal(await (await router.fetch(new Request("http://localhost/"))).text(), "hi");
  }
});

test("requestScope refuses options that it would not apply", () => {
  assert.throws(() => crax.requestScope({ deps: { token: crax.bearerAuth } }), /"deps" is not/);
});
