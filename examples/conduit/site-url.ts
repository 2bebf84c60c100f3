import process from "node:process";

const { SITE_URL, PORT } = process.env;

/** Where links in mail lead. A request's `Host` would not do, since the client chooses it. */
export const siteUrl = SITE_URL || `http://127.0.0.1:${PORT || 8000}`;
