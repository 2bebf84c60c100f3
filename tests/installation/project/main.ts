// Uses every package, and each npm dependency that loads on first use.
import { context, contextMiddleware, requestId } from "@crax/context";
import { connect } from "@crax/db";
import { endpoint, openapi } from "@crax/endpoints";
import { compress, json } from "@crax/responses";
import { Router } from "@crax/routing";
import { secureHeaders } from "@crax/security";
import { serve, websocket } from "@crax/server";
import { TemplateView, ventoEngine } from "@crax/views";
import { z } from "zod";
import config from "./crax.config.ts";
import { Note } from "./notes/models.ts";

class Home extends TemplateView {
  static override engine = ventoEngine({ directories: "templates" });
  static override template = "index.vto";

  get() {
    this.context.title = "Fish & chips";
  }
}

const router = new Router();
router.use(contextMiddleware({ plugins: [requestId()] })).use(secureHeaders()).use(compress());
router.route("/", Home);
router.get("/request-id", () => json(context.get("X-Request-ID")));
router.get("/notes", () => Note.query.all());
router.post(
  "/notes",
  endpoint(
    { body: z.object({ text: z.string() }), status: 201 },
    ({ body }) => Note.query.insert(body),
  ),
);
router.get("/socket", websocket((socket) => socket.send("hello")));
router.mount("/docs", openapi(router, { info: { title: "Notes", version: "1" } }));

await connect(config.databases);
const server = await serve(router, { hostname: "127.0.0.1", port: 0 });
console.log(`Listening on ${server.url}`);
