import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { chmod, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Database } from "../../db/connections/database.ts";
import { parseDatabase } from "../../db/connections/settings.ts";
import { findProgram, skipWithout } from "../support/services.js";

// Debian keeps the servers off a user's PATH.
const versions = existsSync("/usr/lib/postgresql") ? readdirSync("/usr/lib/postgresql") : [];
const folders = [
  "/usr/sbin",
  ...versions.map((version) => `/usr/lib/postgresql/${version}/bin`),
];
const locate = (name) =>
  findProgram(name) ??
    folders.map((folder) => join(folder, name)).findLast((path) => existsSync(path));

// Neither server runs as root.
const asUser = process.getuid() === 0
  ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
  : [];

export const PASSWORD = "s3cret/with#marks";

const recipes = {
  postgres: {
    programs: ["initdb", "postgres"],
    install: [
      "-D",
      "data",
      "-U",
      "tester",
      "--pwfile=password",
      "--auth=scram-sha-256",
      "-E",
      "UTF8",
      "--no-locale",
      "--no-sync",
    ],
    serve: (folder, port) => [
      "-D",
      "data",
      "-h",
      "127.0.0.1",
      "-p",
      port,
      "-k",
      folder,
      "--ssl=on",
      `--hba_file=${folder}/hba.conf`,
      `--ssl_cert_file=${folder}/cert.pem`,
      `--ssl_key_file=${folder}/key.pem`,
      "--timezone=Asia/Tokyo",
      "--datestyle=German",
    ],
    // Ends every backend at once, with no checkpoint.
    crash: "SIGQUIT",
  },
  mysql: {
    programs: ["mariadb-install-db", "mariadbd"],
    install: [
      "--no-defaults",
      "--datadir=./data",
      "--skip-test-db",
      "--innodb-log-file-size=4M",
    ],
    serve: (folder, port) => [
      "--no-defaults",
      `--datadir=${folder}/data`,
      "--bind-address=127.0.0.1",
      `--port=${port}`,
      `--socket=${folder}/socket`,
      `--init-file=${folder}/init.sql`,
      `--ssl-cert=${folder}/cert.pem`,
      `--ssl-key=${folder}/key.pem`,
      "--innodb-log-file-size=4M",
      "--default-time-zone=+09:00",
      "--sql-mode=NO_BACKSLASH_ESCAPES",
    ],
    crash: "SIGKILL",
  },
};

export function ownServerTest(engine) {
  const needed = [...recipes[engine].programs, "openssl"];
  return {
    ...skipWithout(needed.every(locate), `needs ${needed.join(", ")}`),
    timeout: 120_000,
  };
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Installs and starts a server with a password, a certificate and unusual defaults. */
export async function ownServer(engine, { flags = [] } = {}) {
  const recipe = recipes[engine];
  const folder = await mkdtemp(join(tmpdir(), "crax-server-"));
  await chmod(folder, 0o777);
  const command = (program, args) => {
    const [first, ...rest] = [...asUser, locate(program), ...args.map(String)];
    return [first, rest];
  };
  const run = (program, args) => promisify(execFile)(...command(program, args), { cwd: folder });
  await writeFile(join(folder, "password"), PASSWORD);
  // Of its databases, "template1" takes only encrypted connections.
  await writeFile(
    join(folder, "hba.conf"),
    ["hostnossl template1 all all reject", "host all all all scram-sha-256", "local all all trust"]
      .join("\n"),
  );
  await writeFile(
    join(folder, "init.sql"),
    `create database if not exists app;\ngrant all on app.* to tester@'%' identified by '${PASSWORD}';\n`,
  );
  await run("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=localhost"
      .split(" "),
    ..."-addext subjectAltName=DNS:localhost,IP:127.0.0.1 -addext basicConstraints=CA:FALSE -keyout key.pem -out cert.pem"
      .split(" "),
  ]);
  await run(recipe.programs[0], [...recipe.install, ...flags]);

  const port = await freePort();
  const name = engine === "postgres" ? "postgres" : "app";
  const keys = {
    driver: engine,
    host: "127.0.0.1",
    port,
    user: "tester",
    password: PASSWORD,
    name,
  };
  let child, exited;
  const server = {
    keys,
    folder,
    certificate: await readFile(join(folder, "cert.pem"), "utf8"),
    async start() {
      child = spawn(
        ...command(recipe.programs[1], [...recipe.serve(folder, port), ...flags]),
        { cwd: folder, stdio: "ignore" },
      );
      exited = once(child, "exit");
      for (const deadline = Date.now() + 60_000;; await sleep(50)) {
        const probe = new Database(
          "probe",
          parseDatabase("probe", { ...keys, options: { timeout: 1000 } }),
        );
        const error = await probe.run({ sql: "select 1", parameters: [] }).then(
          () => {},
          (thrown) => thrown,
        );
        await probe.close();
        if (!error) return;
        if (child.exitCode !== null || Date.now() > deadline) throw error;
      }
    },
    async crash() {
      child.kill(recipe.crash);
      await exited;
    },
    async remove() {
      await server.crash();
      await rm(folder, { recursive: true, force: true });
    },
  };
  await server.start().catch((error) => server.remove().then(() => Promise.reject(error)));
  return server;
}

export const ownPoolerTest = () => skipWithout(locate("pgbouncer"), "needs pgbouncer");

function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => (socket.destroy(), resolve(true)));
    socket.on("error", () => resolve(false));
  });
}

/** Starts PgBouncer in transaction mode. Its database "wide" has 3 sessions, and "narrow" has 1. */
export async function ownPooler(databaseUrl) {
  const { hostname, port: serverPort, username, password, pathname } = new URL(databaseUrl);
  const target = `host=${hostname} port=${serverPort || 5432} dbname=${pathname.slice(1)} ` +
    `user=${username}${password && ` password='${decodeURIComponent(password)}'`}`;
  const folder = await mkdtemp(join(tmpdir(), "crax-pooler-"));
  await chmod(folder, 0o777);
  const port = await freePort();
  await writeFile(
    join(folder, "pooler.ini"),
    [
      "[databases]",
      `wide = ${target} pool_size=3`,
      `narrow = ${target} pool_size=1`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = any",
      "pool_mode = transaction",
      "server_round_robin = 1",
      "ignore_startup_parameters = search_path",
    ].join("\n"),
  );
  const [program, ...args] = [...asUser, locate("pgbouncer"), "pooler.ini"];
  const child = spawn(program, args, { cwd: folder, stdio: "ignore" });
  const exited = once(child, "exit");
  async function remove() {
    child.kill("SIGKILL");
    await exited;
    await rm(folder, { recursive: true, force: true });
  }
  for (const deadline = Date.now() + 30_000; !(await isListening(port)); await sleep(20)) {
    if (child.exitCode === null && Date.now() < deadline) continue;
    await remove();
    throw new Error("PgBouncer did not start");
  }
  return { url: (name) => `postgres://${username}@127.0.0.1:${port}/${name}`, remove };
}
