// node bench/server/overhead.js [runtime...]
// Compares serve() with a hand-written handler on the runtime's own server. It counts the server's
// CPU time for each request, which other load on the machine disturbs less than it does a rate.
import { execFileSync } from "node:child_process";
import { launch, runtimes } from "./launch.js";

const ROUNDS = 7;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function microsecondsPerRequest({ url, usage }) {
  const before = await usage();
  const report = execFileSync("wrk", ["-t1", "-c64", "-d1s", `${url}/`], { encoding: "utf8" });
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(`Requests failed:\n${report}`);
  const after = await usage();
  const spent = after.user + after.system - before.user - before.system;
  return spent / Number(/(\d+) requests in/.exec(report)[1]);
}

for (const runtime of runtimes) {
  const servers = [await launch(runtime, "bare"), await launch(runtime, "crax")];
  try {
    const rounds = [];
    for (let round = 0; round <= ROUNDS; round++) {
      rounds.push([
        await microsecondsPerRequest(servers[0]),
        await microsecondsPerRequest(servers[1]),
      ]);
    }
    rounds.shift(); // The warm-up.
    const [bare, crax] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
    const ratio = median(rounds.map(([bare, crax]) => bare / crax));
    console.log(
      `${runtime}: bare ${bare.toFixed(1)} µs, serve() ${crax.toFixed(1)} µs, ratio ${
        ratio.toFixed(2)
      }`,
    );
  } finally {
    for (const server of servers) server.stop();
  }
}
