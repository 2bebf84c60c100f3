import { setImmediate as nextTurn } from "node:timers/promises";
import { onWakeUp } from "@crax/db";
import { Alarm } from "./alarm.ts";

export interface Loop {
  /** Runs the step again without waiting. */
  readonly wake: () => void;
  /** Resolves once the step under way has ended. */
  stop(): Promise<void>;
}

interface LoopOptions {
  readonly pollInterval: number;
  readonly onError: (error: unknown) => void;
  /** The wake-up that cuts a wait short. */
  readonly topic: string;
}

/** Repeats a step, which may give a shorter wait than the poll interval. No error ends the loop. */
export async function startLoop(
  step: () => Promise<number | void>,
  { pollInterval, onError, topic }: LoopOptions,
): Promise<Loop> {
  const alarm = new Alarm();
  const stopListening = await onWakeUp(topic, alarm.ring);
  let isStopped = false;

  async function repeat(): Promise<void> {
    while (!isStopped) {
      const wait = await step().catch(onError) ?? pollInterval;
      if (wait > 0) await alarm.wait(Math.min(wait, pollInterval));
      // SQLite answers without leaving the turn, so a long queue would keep requests waiting.
      await nextTurn();
    }
  }

  const running = repeat();
  return {
    wake: alarm.ring,
    async stop() {
      isStopped = true;
      alarm.ring();
      await Promise.all([running, stopListening()]);
    },
  };
}
