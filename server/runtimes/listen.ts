import type { Binding, Handle, Listener } from "./adapter.ts";
import { authority } from "./authority.ts";

/** Opens the port with the server of the current runtime. */
export async function listen(handle: Handle, binding: Binding): Promise<Listener> {
  const { hostname, timeouts } = binding.state.settings;
  // Deno.serve and Bun.serve have no deadline for headers, but their node:http has.
  const native = (timeouts?.headers ?? Infinity) === Infinity;
  const adapter = native && "Deno" in globalThis
    ? await import("./deno.ts")
    : native && "Bun" in globalThis
    ? await import("./bun.ts")
    : await import("./node/listen.ts");
  try {
    return await adapter.listen(handle, binding);
  } catch (error) {
    throw explainListenFailure(error, { hostname, port: binding.port });
  }
}

const REASONS: Record<string, string> = {
  EADDRINUSE: "the port is already in use. Stop the program that holds it, or choose another port",
  EACCES: "this user may not open the port. Choose one above 1023",
  EADDRNOTAVAIL: "this machine has no such address",
};

export function explainListenFailure(
  cause: unknown,
  { hostname, port }: { hostname: string; port: number },
): Error {
  const { code, message } = cause as { code?: string; message: string };
  const reason = REASONS[code ?? ""] ?? message;
  const error = new Error(`Cannot listen on ${authority(hostname, port)}: ${reason}`, { cause });
  return Object.assign(error, { code });
}
