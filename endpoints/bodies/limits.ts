/** How much a request may send. Sizes are in bytes. */
export interface BodyLimits {
  /** The whole body. Default: 1 MiB; for uploads 32 MiB, or `fileSize` and 1 MiB if that is more. */
  readonly bodySize?: number;
  /** One file. Default: as much as the body allows. */
  readonly fileSize?: number;
  /** The text fields of a multipart form, together. Default: 1 MiB. */
  readonly textSize?: number;
  /** The number of fields and files in a form. Default: 1,000. */
  readonly fields?: number;
  /** The levels of nesting in JSON and in field names. Default: 32. */
  readonly depth?: number;
  /** How much of a request's files stays in memory; the rest goes to disk. Default: 1 MiB. */
  readonly spoolSize?: number;
  /** Where files go. Default: the system's temporary folder. */
  readonly spoolDirectory?: string;
}

export const MIB = 1024 * 1024;
export const DEFAULT_BODY_SIZE = MIB;
export const DEFAULT_FIELDS = 1000;
export const DEFAULT_DEPTH = 32;

export function uploadSize({ bodySize, fileSize = 0 }: BodyLimits): number {
  return bodySize ?? Math.max(32 * MIB, fileSize + MIB);
}

const NUMBERS = ["bodySize", "fileSize", "textSize", "fields", "depth", "spoolSize"];

/** A limit such as "10mb" would compare as false with every size, and so limit nothing. */
export function checkLimits(limits: BodyLimits | undefined): void {
  for (const [name, value] of Object.entries(limits ?? {})) {
    if (value === undefined || name === "spoolDirectory") continue;
    if (!NUMBERS.includes(name)) throw new TypeError(`Cannot set limit "${name}": it is unknown`);
    if (typeof value !== "number" || !(value >= 0)) {
      throw new TypeError(`Cannot set limit "${name}": ${value} is not a number of 0 or more`);
    }
  }
}

export function mergeLimits(
  outer: BodyLimits | undefined,
  inner: BodyLimits | undefined,
): BodyLimits | undefined {
  return outer && inner ? { ...outer, ...inner } : inner ?? outer;
}
