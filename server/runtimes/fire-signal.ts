/** Fires a signal whose controller is the runtime's own. */
export function fireSignal(signal: AbortSignal, reason: unknown): void {
  Object.defineProperties(signal, { aborted: { value: true }, reason: { value: reason } })
    .dispatchEvent(new Event("abort"));
}
