import { Router } from "@crax/routing";
import { serve } from "@crax/server";
import { HOSTNAME, type Setup } from "../contract.ts";
import { addRoutes } from "./crax-routes.ts";

export default async function start(setup: Setup): Promise<void> {
  const router = new Router<{ tenant: string }>();
  await addRoutes(router, setup);
  await serve(router, { port: setup.port, hostname: HOSTNAME });
}
