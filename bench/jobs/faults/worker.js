import process from "node:process";
import { connect } from "@crax/db";
import { startWorker } from "@crax/jobs";
import { fulfil } from "./ledger.js";

const { database, redis, lease } = JSON.parse(process.argv[2]);
await connect({ default: database });
const bullmq = redis && {
  library: await import("bullmq"),
  client: (await import("redis")).createClient({ url: redis }),
};
const worker = await startWorker({
  jobs: [fulfil],
  concurrency: 10,
  lease,
  bullmq,
  log() {},
  onError() {},
});
process.on("SIGTERM", () => worker.stop().then(() => process.exit(0)));
console.log("ready");
