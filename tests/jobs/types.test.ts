import assert from "node:assert/strict";
import { test } from "node:test";
import { type AnyJob, job } from "@crax/jobs";
import { z } from "zod";

test("enqueue takes the schema's input, and the job gets its output", () => {
  const input = z.object({ id: z.string().transform(Number) });
  const typed = job("typed", { input, unique: ({ id }) => id }, ({ id }) => id.toFixed());
  const plain = job("plain", { schedule: { cron: "@daily" } }, (_, { signal }) => signal.aborted);
  const _calls = () => [
    typed.enqueue({ id: "7" }) satisfies Promise<string>,
    plain.enqueue(),
    // @ts-expect-error: the input is the text, not the number
    typed.enqueue({ id: 7 }),
    // @ts-expect-error: the input is required
    typed.enqueue(),
    // @ts-expect-error: without a schema there is no input
    plain.enqueue({ id: 7 }),
  ];
  const all: AnyJob[] = [typed, plain];
  assert.deepEqual(all.map(({ name }) => name), ["typed", "plain"]);
});
