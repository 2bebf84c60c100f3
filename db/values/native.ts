import type { ColumnType, Engine } from "../schema/table.ts";

type Typed = Pick<ColumnType, "native" | "storedAs">;

const BITS: Record<string, number> = { tiny: 8, small: 16, medium: 24, big: 64, 2: 16, 8: 64 };

/** Whether the model says that the column is not in Crax's own storage format. */
export function isForeign(engine: Engine, { native, storedAs }: Typed): boolean {
  const isStoredOtherwise = engine === "sqlite"
    ? storedAs !== undefined
    : engine === "mysql" && (storedAs === "hex" || storedAs === "bytes");
  return isStoredOtherwise || native?.[engine] !== undefined;
}

/** The width of an integer or bigint column, and whether it is unsigned. */
export function integerShape(
  engine: Engine | undefined,
  { kind, native }: ColumnType,
): { bits: number; isUnsigned: boolean } {
  // With no engine, as for a default, the widest of them decides.
  const type = engine ? native?.[engine] : native && "";
  if (type === undefined) return { bits: kind === "bigint" ? 64 : 32, isUnsigned: false };
  if (!engine) return { bits: 65, isUnsigned: false };
  const match = /^(tiny|small|medium|big)?(?:int(?:eger)?|serial)([248])?\b/i.exec(type);
  if (engine === "sqlite" || !match) return { bits: 64, isUnsigned: false };
  return {
    bits: BITS[(match[1] ?? match[2] ?? "").toLowerCase()] ?? 32,
    isUnsigned: /\bunsigned\b/i.test(type),
  };
}

/** How many digits of a second a datetime column keeps. */
export function secondDigits(engine: Engine, { native, storedAs }: Typed): number {
  if (engine === "sqlite") {
    if (storedAs === "seconds") return 0;
    return storedAs === "text" || storedAs === "iso-offset" || storedAs === "mixed" ? 6 : 3;
  }
  const type = native?.[engine];
  if (type === undefined) return 3;
  return Number(/\((\d)\)/.exec(type)?.[1] ?? (engine === "postgres" ? 6 : 0));
}

/** Whether MySQL holds a float in 32 bits. */
export function isSingleFloat({ native }: Typed): boolean {
  return native?.mysql !== undefined && /^float\b(?!\((2[5-9]|[3-5]\d)\))/i.test(native.mysql);
}

export function uuidStorage(
  engine: Engine,
  { native, storedAs }: Typed,
): "dashed" | "hex" | "bytes" {
  if (engine !== "postgres" && (storedAs === "hex" || storedAs === "bytes")) return storedAs;
  const type = native?.[engine];
  if (type === undefined || engine === "postgres") return "dashed";
  return /binary|blob/i.test(type) ? "bytes" : /\(\s*32\s*\)/.test(type) ? "hex" : "dashed";
}

/** Whether MySQL's driver would turn the column into objects that cannot be written back. */
export function isMysqlShape({ native }: Typed): boolean {
  return native?.mysql !== undefined &&
    /^(geom|(multi)?(point|linestring|polygon)|vector)/i.test(native.mysql);
}
