/** The response, or a copy if its headers are locked, as those of a redirect or a `fetch` are. */
export function mutable(response: Response): Response {
  const { status, type } = response;
  const mayBeLocked = type !== "default" || (status >= 300 && status < 400);
  // An upgrade or a network error cannot be rebuilt.
  if (!mayBeLocked || status < 200) return response;
  try {
    response.headers.delete("x-crax-absent");
    return response;
  } catch {
    return new Response(response.body, response);
  }
}
