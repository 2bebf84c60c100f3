/**
 * HTTP and WebSocket serving on Deno, Bun and Node.
 *
 * @module
 */

export { serve } from "./serve.ts";
export type {
  ClientAddress,
  HealthOptions,
  ProxyOptions,
  RunningServer,
  ServeOptions,
  ServerApp,
  ServerConnection,
  ServerHooks,
  ServerTimeouts,
} from "./options.ts";

export { websocket, type WebSocketHandler, type WebSocketVerdict } from "./websocket/websocket.ts";
export { WebSocketView } from "./websocket/view.ts";
export type { WebSocketInfo, WebSocketOptions } from "./websocket/options.ts";
export type { ServerSocket, SocketClosure } from "./websocket/socket.ts";
export type { SocketMessage } from "./websocket/transport.ts";

export type { Broadcast, BroadcastSubscription, SubscribeOptions } from "./broadcast/broadcast.ts";
export { memoryBroadcast } from "./broadcast/memory.ts";
export {
  redisBroadcast,
  type RedisBroadcastClient,
  type RedisBroadcastOptions,
} from "./broadcast/redis.ts";
