import { DAY, offsetAt } from "../catalog/times.ts";

/** "2026-12-31 09:30:00+01:00". A spreadsheet keeps that whole, where it would cut a bare time. */
export function zonedText(date: Date, timeZone: string): string {
  const year = date.getUTCFullYear();
  if (Number.isNaN(year)) return "invalid";
  const local = year > 1000 && year < 9999 ? offsetAt(+date, timeZone) : 0;
  // Before standard time, offsets had seconds, which ISO 8601 cannot write.
  const offset = local % 60_000 ? 0 : local;
  const clock = new Date(+date + offset).toISOString().replace("T", " ").replace(/(\.000)?Z/, "");
  const distance = offset ? new Date(Math.abs(offset)).toISOString().slice(11, 16) : "00:00";
  return `${clock}${offset < 0 ? "-" : "+"}${distance}`;
}

/** When the zone's clocks show this time: never or twice on the days that they change. */
export function instantsAt(clock: number, timeZone: string): number[] {
  const near = new Set([-DAY, DAY].map((step) => clock - offsetAt(clock + step, timeZone)));
  return [...near].filter((instant) => instant + offsetAt(instant, timeZone) === clock);
}
