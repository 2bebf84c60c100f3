import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmod, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ownServer } from "../../../tests/db/own-server.js";
import { delay, until } from "../../../tests/support/loopback.js";
import { defer, onRuntime, run, start, temporaryFolder } from "../processes.js";
import { listing } from "./manual.js";

const SITE = fileURLToPath(new URL("site/", import.meta.url));
const CLI = fileURLToPath(new URL("../../../app/cli.ts", import.meta.url));

/** Free ports below the range that outgoing connections use, so none is taken during a restart. */
async function freePorts(count) {
  const ports = [];
  for (let port = 20_000 + Math.floor(Math.random() * 10_000); ports.length < count; port++) {
    const probe = createServer().listen(port, "127.0.0.1");
    if (await once(probe, "listening").catch(() => false)) ports.push(port);
    await new Promise((resolve) => probe.close(resolve));
  }
  return ports;
}

/** A program that can be stopped and started again. `start` resolves once it is ready. */
function service(command, { isReady, ...options }) {
  return {
    program: undefined,
    async start() {
      const program = this.program = start(command, options);
      await until(async () => {
        await delay(20);
        program.assertRunning();
        return isReady(program);
      }, 60_000);
    },
    stop(signal = "SIGTERM") {
      return this.program.stop(signal);
    },
  };
}

function instance(runtime, { port, env }) {
  const readiness = () =>
    fetch(`http://127.0.0.1:${port}/readyz`, { headers: { connection: "close" } })
      .then((response) => response.json(), () => ({ status: "unreachable" }));
  const isReady = async () => (await readiness()).status === "ok";
  const options = { cwd: SITE, env: { ...env, PORT: port }, isReady };
  return { ...service(onRuntime(runtime, "main.ts"), options), port, readiness, isReady };
}

/** Runs the page's configuration, with this run's ports, name and certificate. */
async function startNginx(folder, { http, https, upstreams }) {
  const certificate = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 " +
    "-subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem";
  await run(["openssl", ...certificate.split(" ")], { cwd: folder });
  const site = listing("shop.conf", {
    "127.0.0.1:8001": `127.0.0.1:${upstreams[0]}`,
    "127.0.0.1:8002": `127.0.0.1:${upstreams[1]}`,
    "listen 80": `listen 127.0.0.1:${http}`,
    "listen 443": `listen 127.0.0.1:${https}`,
    "shop.example": "localhost",
    "/etc/shop": folder,
  });
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path ${name};`).join("\n");
  const path = join(folder, "nginx.conf");
  await writeFile(
    path,
    `daemon off; pid nginx.pid; worker_processes 2; error_log stderr notice; events {}
    http { access_log off; gzip on; ${scratch}\n${site} }`,
  );
  const nginx = service(["nginx", "-p", folder, "-c", path], {
    // Killing the master would leave its workers behind.
    stopSignal: "SIGTERM",
    isReady: ({ output }) => output.includes("start worker process"),
  });
  await nginx.start();
  return nginx;
}

/** Starts PostgreSQL, Redis and nginx, migrates, and starts two instances of the site. */
export async function startStack(runtime) {
  const folder = await temporaryFolder();
  // Under root, nginx's workers run as nobody.
  await chmod(folder, 0o711);
  const [http, https, redisPort, ...upstreams] = await freePorts(5);

  const installing = ownServer("postgres");
  defer(() => installing.then((server) => server.remove(), () => {}));
  const postgres = await installing;
  const redis = service(
    ["redis-server", "--bind", "127.0.0.1", "--port", redisPort, "--appendonly", "yes"],
    { cwd: folder, isReady: ({ output }) => output.includes("Ready to accept") },
  );
  await redis.start();
  const nginx = await startNginx(folder, { http, https, upstreams });

  const { user, password, host, port, name } = postgres.keys;
  const env = {
    NODE_ENV: "production",
    SECRET_KEY: randomBytes(32).toString("base64"),
    DATABASE_URL: `postgres://${user}:${encodeURIComponent(password)}@${host}:${port}/${name}`,
    REDIS_URL: `redis://127.0.0.1:${redisPort}`,
  };
  await run(onRuntime(runtime, CLI, "migrate"), { cwd: SITE, env });
  const instances = upstreams.map((port) => instance(runtime, { port, env }));
  await Promise.all(instances.map((each) => each.start()));

  const ca = await readFile(join(folder, "cert.pem"));
  return { folder, postgres, redis, nginx, instances, ca, origin: `https://localhost:${https}` };
}
