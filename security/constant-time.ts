import { Buffer } from "node:buffer";
import { createHash, timingSafeEqual } from "node:crypto";

function digest(value: string | Uint8Array): Uint8Array {
  return createHash("sha256").update(typeof value === "string" ? Buffer.from(value) : value)
    .digest();
}

/**
 * Compares secrets in a time that does not tell where they differ. A missing or empty value equals
 * nothing, so that an unset environment variable lets nobody in.
 */
export function constantTimeEqual(
  given: string | Uint8Array | null | undefined,
  expected: string | Uint8Array | null | undefined,
): boolean {
  if (!given?.length || !expected?.length) return false;
  return timingSafeEqual(digest(given), digest(expected));
}
