import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { memoryBroadcast, redisBroadcast, serve, websocket, WebSocketView } from "@crax/server";
import type { createClient } from "redis";

test("a socket's params and state are typed by its route", () => {
  const router = new Router<{ user: string }>();
  router.get(
    "/rooms/{id:int}",
    websocket(async (socket, _request, { params, state }) => {
      socket.send(params.id.toFixed() + state.user.trim());
      // @ts-expect-error: the pattern has no such parameter.
      params.name;
      // @ts-expect-error: objects have to be serialised first.
      socket.send({});
      for await (const text of socket.texts()) text.trim();
    }, { accept: (_request, { params }) => params.id > 0 }),
  );

  class Room extends WebSocketView<{ params: { id: number } }> {
    static override options = { protocols: ["chat"] };
    override accept() {
      return this.info.params.id > 0;
    }
  }
  router.route("/class/{id:int}", Room);
  assert.equal(router.routes.length, 2);
});

export async function onlyTypeChecked(client: ReturnType<typeof createClient>): Promise<void> {
  await serve(new Router());
  await serve((_request, { client }) => new Response(client?.host));
  await serve(websocket((socket) => socket.close()));
  // @ts-expect-error: without a router, only a Response is an answer.
  await serve(() => "text");

  for await (const { title } of await redisBroadcast<{ title: string }>(client).subscribe("a")) {
    title.trim();
  }
  // @ts-expect-error: messages are strings unless a type is given.
  await memoryBroadcast().publish("a", 1);
}
