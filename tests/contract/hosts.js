import { Hono } from "hono";
import { Router } from "@crax/routing";

const infoFor = () => ({ state: {}, client: { host: "127.0.0.1", port: 1 } });

/** Each place where a package's middleware and handlers may run, as a maker of applications. */
export const hosts = {
  router: (middleware, handler) => new Router({ middleware }).route("/{rest:any}", handler),

  bare: (middleware, handler) => ({
    fetch(request) {
      const info = infoFor();
      const run = (index) =>
        index < middleware.length
          ? middleware[index](request, () => run(index + 1), info)
          : (handler.fetch ? handler.fetch(request, info) : handler(request, info));
      return run(0);
    },
  }),

  hono(middleware, handler) {
    const app = new Hono().use((c, next) => (c.set("info", infoFor()), next()));
    for (const each of middleware) {
      app.use(async (c, next) => {
        const response = await each(c.req.raw, () => next().then(() => c.res), c.get("info"));
        // Hono would merge the headers of the response that it holds into the new one.
        c.res = undefined;
        c.res = response;
      });
    }
    return app.all(
      "*",
      (c) =>
        handler.fetch ? handler.fetch(c.req.raw, c.get("info")) : handler(c.req.raw, c.get("info")),
    );
  },
};
