// One queue library in a process of its own, as the worker or as the one who enqueues.
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";

const { module, url, ...options } = JSON.parse(process.argv[2]);
/** One clock for all the processes of a machine, in milliseconds. */
const now = () => Number(process.hrtime.bigint()) / 1e6;
const delays = [];
let onRun = () => {};
const run = ({ at }) => void (delays.push(now() - at), onRun());
const queue = await (await import(module)).open(url, { ...options, run });
const ran = (count) =>
  new Promise((resolve) => (onRun = () => delays.length >= count && resolve())());

const steps = {
  async fill(count) {
    for (let left = count; left > 0; left -= 1000) {
      await queue.addMany(Array(Math.min(left, 1000)).fill({ at: 0 }));
    }
  },
  /** Jobs a second, from the first run until the last result is stored. */
  async drain(count) {
    const first = ran(1).then(now);
    await queue.work();
    const start = await first;
    await ran(count);
    while (await queue.isBusy()) await sleep(2);
    delays.length = 0;
    return count / (now() - start) * 1000;
  },
  add: () => queue.add({ at: now() }).then(() => {}),
  delays: (count) => ran(count).then(() => delays),
};

process.on("message", async ([step, count]) => process.send([await steps[step](count)]));
process.on("disconnect", () => process.exit());
process.send([]);
