// The `Crax` class with its defaults. A database is among the settings, since it turns on users.
// Its access log is on, and goes to a pipe, as under a process supervisor.
import { Crax, serve, type User } from "@crax/crax";
import { HOSTNAME, type Setup } from "../contract.ts";
import { addRoutes } from "./crax-routes.ts";

export default async function start(setup: Setup): Promise<void> {
  const app = new Crax<typeof User, { tenant: string }>({
    root: setup.publicFolder,
    secret: crypto.randomUUID(),
    databases: { default: { driver: "sqlite", name: ":memory:" } },
    migrations: { apply: true },
  });
  await addRoutes(app, setup);
  await serve(app, { port: setup.port, hostname: HOSTNAME });
}
