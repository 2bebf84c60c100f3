import { appendFileSync } from "node:fs";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { field, model } from "@crax/db";
import { job } from "@crax/jobs";
import { z } from "zod";

/** Written in the same transaction as its job, so it tells which jobs were committed. */
export const Order = model("Order", { number: field.integer().primaryKey() });

/** Notes each run in a file, which no crash of a database can undo. */
export const fulfil = job("fulfil", { input: z.int() }, async (number, { attempt }) => {
  appendFileSync(process.env.LEDGER, `${number} ${process.pid} ${Date.now()} ${attempt}\n`);
  await sleep(number % 10);
});
