import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { findProgram, skipWithout } from "../support/services.js";
import { until } from "../support/loopback.js";

export const ownRedisTest = () => skipWithout(findProgram("redis-server"), "needs redis-server");

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => (socket.destroy(), resolve(true)));
    socket.on("error", () => resolve(false));
  });

/** Starts a Redis that saves nothing, so that a crash loses all it holds. */
export async function ownRedis() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  let child, exited;
  const server = {
    url: `redis://127.0.0.1:${port}`,
    async start() {
      const options = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
      child = spawn("redis-server", options, { stdio: "ignore" });
      exited = once(child, "exit");
      await until(() => isListening(port));
    },
    async crash() {
      child.kill("SIGKILL");
      await exited;
    },
  };
  await server.start();
  return server;
}
