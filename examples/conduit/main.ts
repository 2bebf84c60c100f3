import process from "node:process";
import { serve } from "@crax/crax";
import { app } from "./app.ts";
import { writeSamples } from "./articles/samples.ts";

const server = await serve(app, {
  port: Number(process.env.PORT || 8000),
  hostname: process.env.HOST || "127.0.0.1",
  onStartup: writeSamples,
});
console.log(`Conduit is running at ${server.url}`);
