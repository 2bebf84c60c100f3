import { databaseEngine } from "@crax/db";
import { StoredJob } from "../table/models.ts";

const SERVER_TIME = {
  postgres: "select extract(epoch from clock_timestamp()) * 1000 as time",
  mysql: "select unix_timestamp(now(3)) * 1000 as time",
};

/** The database's time, so that a machine whose clock is wrong does not end others' leases. */
export class Clock {
  #offset = 0;

  now(later = 0): Date {
    return new Date(Date.now() + this.#offset + later);
  }

  async adjust(): Promise<void> {
    const engine = databaseEngine();
    if (engine === "sqlite") return;
    const before = Date.now();
    const time = Math.floor(Number((await StoredJob.query.fetchOne(SERVER_TIME[engine]))!.time));
    // The server read its clock at some point of the round trip: correct only what lies outside it.
    this.#offset = Math.min(Math.max(this.#offset, time - Date.now()), time - before);
  }
}
