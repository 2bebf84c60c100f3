import assert from "node:assert/strict";
import { sessionApp } from "./session-app.js";
import { visitor } from "./visitor.js";

/** What must hold for every store, by name. */
export const storeCases = {
  async "values survive, and a renewed or destroyed session's cookie is worthless"(store) {
    const app = sessionApp({ store });
    const client = visitor(app);
    await client.send("/set?a=%F0%9F%8C%8D");
    const first = visitor(app, client.cookie);
    await client.send("/renew");
    assert.deepEqual(await client.json("/read"), { a: "🌍" });
    assert.deepEqual(await first.json("/read"), {});
    await first.send("/set?b=2");
    assert.deepEqual(await client.json("/read"), { a: "🌍" });
    const second = visitor(app, client.cookie);
    await client.send("/destroy");
    assert.deepEqual(await second.json("/read"), {});
  },

  async "no slow request revives a session after logout"(store) {
    for (const action of ["read", "set?b=2", "touch", "renew"]) {
      const app = sessionApp({ store });
      const client = visitor(app);
      await client.send("/set?a=1");
      const { cookie } = client;
      const pending = client.send("/slow/" + action);
      await app.slow.reached;
      await client.send("/destroy");
      app.slow.open();
      assert.deepEqual((await pending).headers.getSetCookie(), [], action);
      assert.deepEqual(await visitor(app, cookie).json("/read"), {}, action);
    }
  },

  async "a renewal that loses a race keeps only its own changes"(store) {
    const app = sessionApp({ store });
    const client = visitor(app);
    await client.send("/set?a=1");
    const pending = client.send("/slow/renew?b=2");
    await app.slow.reached;
    await client.send("/destroy");
    app.slow.open();
    await pending;
    assert.deepEqual(await client.json("/read"), { b: "2" });
  },
};
