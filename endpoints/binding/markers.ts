// A printed form says in hidden inputs what its other inputs cannot. Each value names a field.

import type { SentField } from "../bodies/multipart.ts";
import { isBlank } from "./fields/blanks.ts";
import { fromLocalTime } from "./local-time.ts";
import { toDate } from "./scalars.ts";

/** An item that is left out if all its inputs are blank. */
export const SPARE = "~spare";
/** An item that is left out. */
export const REMOVE = "~remove";
/** A list that is empty, and not absent, if it has no items. */
export const LIST = "~list";
/** A local time, as `zone,instant,name`. The instant is the one that was shown, if any. */
export const TIME = "~time";

const MARKERS = [SPARE, REMOVE, LIST, TIME];

/** A form without its markers, and what they say. */
export interface MarkedForm {
  readonly fields: readonly SentField[];
  readonly lists: readonly string[];
  /** The instants that local times stand for, by name. */
  readonly instants: ReadonlyMap<string, string>;
}

/** A name and those around it, as far as a form may nest. */
function scopesOf(name: string, depth: number): string[] {
  const keys = name.split(".", depth);
  return keys.map((_, index) => keys.slice(0, index + 1).join("."));
}

function instantsOf(times: readonly string[], fields: readonly SentField[]): Map<string, string> {
  const texts = new Map(fields.map(([name, value]) => [name, value]));
  const instants = new Map<string, string>();
  for (const time of times) {
    const [, zone = "", shown = "", name = ""] = /^([^,]*),([^,]*),(.*)$/s.exec(time) ?? [];
    const text = texts.get(name);
    try {
      const instant = typeof text === "string" && fromLocalTime(text, zone, toDate(shown));
      if (instant) instants.set(name, instant.toISOString());
    } catch { /* The zone is unknown, so the schema judges the text as it came. */ }
  }
  return instants;
}

export function readMarkers(sent: readonly SentField[], depth: number): MarkedForm {
  const named = (marker: string) =>
    sent.flatMap(([name, value]) => name === marker ? `${value}` : []);
  let fields = sent.filter(([name]) => !MARKERS.includes(name));
  if (fields.length === sent.length) return { fields, lists: [], instants: new Map() };

  const filled = new Set(
    fields.flatMap(([name, value]) => isBlank(value) ? [] : scopesOf(name, depth)),
  );
  const dropped = new Set([...named(REMOVE), ...named(SPARE).filter((name) => !filled.has(name))]);
  const stays = (name: string) => !scopesOf(name, depth).some((scope) => dropped.has(scope));
  fields = fields.filter(([name]) => stays(name));
  return { fields, lists: named(LIST).filter(stays), instants: instantsOf(named(TIME), fields) };
}
