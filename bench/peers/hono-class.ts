// Only files in this folder can resolve the peers.
export { Hono } from "hono";
