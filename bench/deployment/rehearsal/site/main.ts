import process from "node:process";
import {
  Crax,
  createUser,
  json,
  loginRequired,
  rateLimit,
  readForm,
  redirect,
  redisRateLimitStore,
  safeNextUrl,
  serve,
  sse,
  transaction,
  User,
  websocket,
} from "@crax/crax";
import config, { news, redis } from "./crax.config.ts";
import { Entry } from "./ledger/models.ts";

const port = Number(process.env.PORT);
const app = new Crax(config);

// The checks need to know which process answered.
app.use(async (_request, next) => {
  const response = await next();
  response.headers.set("x-instance", `${port}/${process.pid}`);
  return response;
});

app.get("/", (request, { client, url }) => ({
  url: request.url,
  client: client?.host,
  link: url("account"),
}));

app.post("/users", async (request) => {
  const form = await readForm(request);
  const [username, password] = [String(form.get("login")), String(form.get("password"))];
  await createUser(User, { username, password });
});
app.post("/login", async (request, info) => {
  const form = await readForm(request);
  const user = await app.auth.authenticate({
    login: form.get("login"),
    password: form.get("password"),
  });
  if (!user) return new Response("Wrong name or password", { status: 422 });
  await app.auth.login(info, user);
  return redirect(safeNextUrl(request, info.url("account")), 303);
});
app.post("/logout", (_request, info) => app.auth.logout(info));
app.get("/account", (_request, { state }) => state.user?.username, {
  name: "account",
  middleware: [loginRequired()],
});

app.get("/limited", () => "Allowed", {
  middleware: [rateLimit({ limit: 10, window: 600_000, store: redisRateLimitStore(redis) })],
});

app.post("/news", async (request) => await news.publish("all", await request.text()));
app.get("/events", async () => sse(await news.subscribe("all")));
app.get(
  "/socket",
  websocket(async (socket) => {
    const subscription = await news.subscribe("all", { signal: socket.signal });
    socket.send("subscribed");
    for await (const text of subscription) socket.send(text);
  }),
  { middleware: [loginRequired({ loginUrl: null })] },
);

app.post("/entries", async (request, { query }) => {
  const token = await request.text();
  const insert = () => Entry.query.insert({ token });
  return json(await (query.has("transaction") ? transaction(insert) : insert()), { status: 201 });
}, { middleware: [loginRequired()] });

await serve(app, {
  port,
  proxy: { trusted: ["loopback"], basePath: "/shop" },
  health: { checks: { database: () => app.databases.ping(), redis: () => redis.ping() } },
});
