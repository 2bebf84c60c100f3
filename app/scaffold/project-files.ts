/** The modules at the top of a new project. */
export const projectFiles: Readonly<Record<string, string>> = {
  "crax.config.ts": `import process from "node:process";
import { defineConfig, loadEnv } from "@crax/crax";

loadEnv(new URL(".env", import.meta.url));

export default defineConfig({
  debug: process.argv.includes("--dev"),
  secret: process.env.SECRET_KEY,
  apps: ["notes"],
  databases: { default: process.env.DATABASE_URL ?? "sqlite:db.sqlite" },
  auth: { loginUrl: "/login", loginFields: ["username", "email"] },
  admin: true,
  docs: {
    debugOnly: true, // Remove this to publish /docs.
    info: { title: "Notes", version: "0.1.0" },
    include: ({ path }) => path?.startsWith("/api/") === true,
  },
});
`,

  "app.ts": `import { Crax } from "@crax/crax";
import config from "./crax.config.ts";
import login from "./login.ts";
import notes from "./notes/routes.ts";

const app = new Crax(config);
app.mount("/", login);
app.mount("/", notes);

export default app;
`,

  "main.ts": `import process from "node:process";
import { serve } from "@crax/crax";
import app from "./app.ts";

const server = await serve(app, {
  port: Number(process.env.PORT ?? 8000),
  hostname: process.env.HOST ?? "127.0.0.1",
});
console.log(\`Listening on \${server.url}\`);
`,

  "login.ts": `import {
  type CraxState,
  rateLimit,
  readForm,
  redirect,
  render,
  Router,
  safeNextUrl,
} from "@crax/crax";

const router = new Router<CraxState>();

router.get("/login", (_request, info) => render(info, "login.vto"), {
  name: "login",
});

router.post("/login", async (request, info) => {
  const { auth } = info.state;
  const form = await readForm(request);
  const login = form.get("login");
  const password = form.get("password");
  const user = await auth.authenticate({ login, password });
  if (!user) {
    return render(info, "login.vto", { login, failed: true }, { status: 422 });
  }
  await auth.login(info, user);
  return redirect(safeNextUrl(request, info.url("home")), 303);
}, { middleware: [rateLimit({ limit: 10, window: 60_000 })] });

router.post("/logout", (_request, info) => {
  info.state.auth.logout(info);
  return redirect(info.url("home"), 303);
}, { name: "logout" });

export default router;
`,

  "app.test.ts": `import assert from "node:assert/strict";
import { test } from "node:test";
import { createUser, User } from "@crax/crax";
import { testClient } from "@crax/crax/testing";
import app from "./app.ts";

test("a user logs in and writes a note", async () => {
  const client = await testClient(app);
  try {
    const password = "a long password";
    await createUser(User, { username: "editor", password });
    await client.post("/login", { form: { login: "editor", password } });

    const page = await client.post("/", { form: { text: "First note" } });
    assert.match(await page.text(), /First note/);

    const notes = await (await client.get("/api/notes")).json();
    assert.equal(notes[0].text, "First note");
  } finally {
    await client.close();
  }
});
`,
};

/** For editors and `tsc`. Node and Bun run the sources as they are. */
export const TSCONFIG = `{
  "compilerOptions": {
    "strict": true,
    "target": "esnext",
    "module": "nodenext",
    "types": ["node"],
    "noEmit": true,
    "allowImportingTsExtensions": true,
    "erasableSyntaxOnly": true,
    "verbatimModuleSyntax": true,
    "skipLibCheck": true
  }
}
`;
