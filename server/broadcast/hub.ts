import type { Broadcast, BroadcastSubscription, SubscribeOptions } from "./broadcast.ts";
import { Subscription } from "./subscription.ts";

/** Carries JSON text between hubs. */
export interface Carrier {
  send(channel: string, json: string): Promise<void> | void;
  /** Starts passing the messages of `channel` to `deliver`. */
  listen(channel: string, deliver: (message: unknown) => void): {
    ready?: Promise<void>;
    stop(): void;
  };
  close?(): Promise<void> | void;
}

type Channel<T> = ReturnType<Carrier["listen"]> & { members: Set<Subscription<T>> };

/** Listens once for each channel in use, and hands its messages to the local subscribers. */
export class Hub<T> implements Broadcast<T> {
  readonly #carrier: Carrier;
  readonly #channels = new Map<string, Channel<T>>();
  #closed = false;

  constructor(carrier: Carrier) {
    this.#carrier = carrier;
  }

  async publish(channel: string, message: T): Promise<void> {
    this.#check("publish on", channel);
    const json = JSON.stringify(message);
    if (json === undefined) {
      throw new TypeError(`Cannot publish on "${channel}": JSON cannot hold ${typeof message}`);
    }
    await this.#carrier.send(channel, json);
  }

  async subscribe(name: string, options: SubscribeOptions = {}): Promise<BroadcastSubscription<T>> {
    this.#check("subscribe to", name);
    const subscription = new Subscription<T>(name, {
      ...options,
      leave: () => this.#leave(name, subscription),
    });
    try {
      if (options.signal?.aborted) subscription.end();
      else await this.#join(name, subscription);
      return subscription;
    } catch (error) {
      subscription.end();
      throw error;
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    for (const { members } of this.#channels.values()) members.forEach((member) => member.end());
    await this.#carrier.close?.();
  }

  #join(name: string, subscription: Subscription<T>): Promise<void> | undefined {
    let channel = this.#channels.get(name);
    if (!channel) {
      const members = new Set<Subscription<T>>();
      const deliver = (message: unknown) =>
        members.forEach((member) => member.deliver(message as T));
      channel = { ...this.#carrier.listen(name, deliver), members };
      this.#channels.set(name, channel);
    }
    channel.members.add(subscription);
    return channel.ready;
  }

  #leave(name: string, subscription: Subscription<T>): void {
    const channel = this.#channels.get(name);
    if (!channel?.members.delete(subscription) || channel.members.size > 0) return;
    this.#channels.delete(name);
    channel.stop();
  }

  #check(action: string, channel: string): void {
    if (typeof channel !== "string") {
      throw new TypeError(
        `Cannot ${action} a channel: its name is ${typeof channel}, not a string`,
      );
    }
    if (this.#closed) throw new Error(`Cannot ${action} "${channel}": the broadcast is closed`);
  }
}
