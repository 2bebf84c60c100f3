/** A wait that can be cut short. A ring that comes while nobody waits ends the next wait. */
export class Alarm {
  #hasRung = false;
  #wake: (() => void) | undefined;

  readonly ring = (): void => {
    this.#hasRung = true;
    this.#wake?.();
  };

  async wait(milliseconds: number): Promise<void> {
    if (!this.#hasRung) {
      let timer;
      await new Promise<void>((resolve) => timer = setTimeout(this.#wake = resolve, milliseconds));
      clearTimeout(timer);
    }
    this.#hasRung = false;
    this.#wake = undefined;
  }
}

/** Waits for `work`, but no longer than this. Tells whether it ended in time. */
export async function endsWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  const alarm = new Alarm();
  let hasEnded = false;
  const end = () => (hasEnded = true, alarm.ring());
  work.then(end, end);
  await alarm.wait(milliseconds);
  return hasEnded;
}
