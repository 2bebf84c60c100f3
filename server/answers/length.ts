import { within } from "../deadline.ts";
import { type ChunkReader, ReadAhead } from "./read-ahead.ts";

/** A body up to this size that is ready at once is measured, whatever length it declares. */
export const MEASURED = 64 * 1024;
/** How long the last declared bytes wait to see whether the stream ends with them. */
const END_WAIT = 1000;

/** The length to send for a stream that declares one, and a reader that keeps to it. */
export async function settleLength(
  source: ChunkReader,
  declared: string,
): Promise<{ length: number | undefined; reader: ChunkReader }> {
  const reader = new ReadAhead(source);
  await reader.fillReady(MEASURED);
  if (reader.isWhole) return { length: reader.size, reader };
  const length = /^\d{1,15}$/.test(declared) ? Number(declared) : 0;
  if (length === 0 || reader.size > length) return { length: undefined, reader };
  return { length, reader: exactly(length, reader) };
}

/** Fails before the client has all `length` bytes, so that it cannot take a part for the whole. */
function exactly(length: number, reader: ChunkReader): ChunkReader {
  const END = { done: true, value: undefined } as const;
  let left = length;
  let isCancelled = false;

  function fail(state: string): never {
    reader.cancel().catch(() => {});
    throw new RangeError(`Cannot send response: its Content-Length is ${length}, but ${state}`);
  }

  async function hasMore(): Promise<boolean> {
    while (true) {
      const { done, value } = await reader.read();
      if (done || value.byteLength > 0) return !done;
    }
  }

  function giveUp(): boolean {
    reader.cancel().catch(() => {});
    return false;
  }

  return {
    async read() {
      if (left === 0) return END;
      const result = await reader.read();
      if (isCancelled) return END;
      if (result.done) fail(`its body ended after ${length - left} bytes`);
      left -= result.value.byteLength;
      const isLonger = left < 0 ||
        left === 0 && await within(hasMore(), { milliseconds: END_WAIT, late: giveUp });
      return isLonger ? fail("its body is longer") : result;
    },
    cancel(reason) {
      isCancelled = true;
      return reader.cancel(reason);
    },
  };
}
