const formats = new Map<string, Intl.DateTimeFormat>();

/** How far the zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === "UTC") return 0;
  if (!formats.has(timeZone)) {
    formats.set(timeZone, new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }));
  }
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(formats.get(timeZone)!.format(instant)) ?? [];
  return (sign === "-" ? -1000 : 1000) * (+hours * 3600 + +minutes * 60 + +seconds);
}

/** "2026-12-31 09:30:00" on the zone's clocks. */
export function localTime(time: Date, timeZone: string): string {
  if (Number.isNaN(+time)) return "No valid time";
  const shifted = new Date(+time + offsetAt(+time, timeZone));
  return (shifted.toJSON() ?? time.toJSON()).replace("T", " ").slice(0, -5);
}

export const DAY = 86_400_000;

/** The first instant in the zone of the day that begins at `midnight` in UTC. */
export function startOfDay(midnight: number, timeZone: string): Date {
  // The clocks may change near midnight, so try the offsets on both sides of it.
  const starts = [-DAY, DAY].map((shift) => midnight - offsetAt(midnight + shift, timeZone))
    .filter((start) => start + offsetAt(start, timeZone) >= midnight);
  return new Date(Math.min(...starts));
}
