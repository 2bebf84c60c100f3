import { toDate } from "./scalars.ts";

const DAY = 86_400_000;

/** Milliseconds by which the zone's clocks are ahead of UTC at an instant. */
function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === "UTC") return 0;
  const text = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }).format(
    instant,
  );
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
  return (sign === "+" ? 1000 : -1000) * (+hours * 3600 + +minutes * 60 + +seconds);
}

/** An instant as a `datetime-local` input holds it. */
export function toLocalTime(instant: Date, timeZone: string): string {
  const shifted = new Date(instant.getTime() + offsetAt(instant.getTime(), timeZone));
  return shifted.toISOString().replace(/(?::00)?\.000Z$|Z$/, "");
}

/**
 * The instant at which the zone's clocks show this time. Of a time that comes twice it is `known`
 * if that is one of them, or else the first. A time that is skipped moves on by the length of the gap.
 */
export function fromLocalTime(text: string, timeZone: string, known?: Date): Date | undefined {
  const clock = /^[\d-]+T[\d:.]+$/.test(text) ? toDate(text)?.getTime() : undefined;
  if (clock === undefined) return undefined;
  const [before, after] = [-DAY, DAY].map((step) => clock - offsetAt(clock + step, timeZone));
  const fits = (instant?: number) =>
    instant !== undefined && instant + offsetAt(instant, timeZone) === clock;
  return new Date([known?.getTime(), before, after].find(fits) ?? before!);
}
