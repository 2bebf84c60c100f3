/** Messages by channel, from any publisher to every current subscriber. */
export interface Broadcast<T = string> {
  /** Sends a value that JSON can hold. It never waits for a subscriber. */
  publish(channel: string, message: T): Promise<void>;
  /** Resolves once every later message on `channel` will be delivered. */
  subscribe(channel: string, options?: SubscribeOptions): Promise<BroadcastSubscription<T>>;
  /** Ends every subscription and refuses further use. */
  close(): Promise<void>;
}

/** Options of one subscription. */
export interface SubscribeOptions {
  /** Ends the subscription, such as `request.signal` or `socket.signal`. */
  signal?: AbortSignal;
  /** How many messages may wait for this subscriber. Default 1,000. */
  limit?: number;
  /** Beyond the limit: end with an error after the waiting messages (default), or lose the oldest. */
  overflow?: "error" | "drop-oldest";
}

/** The messages of one channel, in order. Subscribers share each value, so do not change it. */
export interface BroadcastSubscription<T> extends AsyncIterableIterator<T>, AsyncDisposable {
  /** Unsubscribes at once, also while `next` is waiting. */
  return(): Promise<IteratorResult<T, undefined>>;
}
