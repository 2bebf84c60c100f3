import { transaction } from "@crax/db";
import type { Resource } from "../catalog/resource.ts";
import type { Visit } from "./visit.ts";

/** Runs `work` in a transaction on the model's database, inside one on the history's if it differs. */
export function atomically<Result>(
  { site: { history } }: Visit,
  { model: { database } }: Resource,
  work: () => Promise<Result>,
): Promise<Result> {
  const run = () => transaction(work, { database });
  const isApart = history && history.database !== database;
  return isApart ? transaction(run, { database: history.database }) : run();
}
