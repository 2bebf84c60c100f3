/** A template may pass the request to any function, so a server's light one will not do. */
export function standardRequest(request: unknown): unknown {
  return (request as { toStandard?(): Request } | undefined)?.toStandard?.() ?? request;
}
