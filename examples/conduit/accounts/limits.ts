import { rateLimit } from "@crax/crax";

/** One count for each client, shared by the pages and API calls that check or set a password. */
export const passwordLimit = rateLimit({
  limit: 10,
  window: 60_000,
  skip: ({ method }) => method === "GET" || method === "HEAD",
});
