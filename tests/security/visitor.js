import { hashPassword } from "@crax/security";

export const secret = "mX4vQ9tLr2Zp7KcW1bNf8HsYd3GjUe6A";
export const otherSecret = "Tq8wLz3Rk6Vn1Ys5Bd9Hg2Jm7Xc4Pf0E";
/** Far too cheap for real use. */
export const cost = { N: 256, r: 8, p: 1 };

export function send(app, path = "/", { origin = "http://localhost", connection, ...init } = {}) {
  return Promise.resolve(app.fetch(new Request(origin + path, init), connection));
}

/** A client that keeps the one cookie that it is given. */
export function visitor(app, cookie) {
  return {
    cookie,
    async send(path, init = {}) {
      const headers = { ...this.cookie && { cookie: this.cookie }, ...init.headers };
      const response = await send(app, path, { redirect: "manual", ...init, headers });
      for (const line of response.headers.getSetCookie()) {
        this.cookie = line.includes("Max-Age=0") ? undefined : line.split(";")[0];
      }
      return response;
    },
    async json(path, init) {
      return await (await this.send(path, init)).json();
    },
  };
}

/** Holds a request in its handler until the test lets it go on. */
export function gate() {
  let arrive, open;
  const reached = new Promise((resolve) => arrive = resolve);
  const opened = new Promise((resolve) => open = resolve);
  return { reached, open, pass: () => (arrive(), opened) };
}

/** Runs `use` with the clock moved on. */
export async function later(milliseconds, use) {
  const { now } = Date;
  Date.now = () => now() + milliseconds;
  try {
    return await use();
  } finally {
    Date.now = now;
  }
}

/** A source with `reader` and `editor`, whose password is "correct". It gives copies, as SQL does. */
export async function sampleUsers() {
  const password = await hashPassword("correct", { cost });
  const rows = [{ id: 1, name: "reader", password }, {
    id: 2,
    name: "editor",
    password,
    is_staff: true,
  }];
  return {
    rows,
    findById: (id) => structuredClone(rows.find((row) => row.id === id)),
    findByLogin: (name) => structuredClone(rows.find((row) => row.name === name)),
    updatePassword(user, hash) {
      const row = rows.find((row) => row.id === user.id && row.password === user.password);
      if (row) row.password = hash;
    },
    recordLogin: (user) => rows.find((row) => row.id === user.id).hasLoggedIn = true,
  };
}
