import assert from "node:assert/strict";
import { test } from "node:test";
import { compress, staticFiles } from "@crax/responses";
import { type Info, Router } from "@crax/routing";
import { BaseView, JSONView, render, templates, TemplateView, type ViewMeta } from "@crax/views";

interface State {
  user: { name: string } | null;
}

class Item extends JSONView<{ id: number }, State, number[]> {
  static override methods = ["GET"];
  static override loginRequired = false;
  static override get meta(): ViewMeta {
    return { ...super.meta, audit: true };
  }
  get(_request: Request, info: Info<{ id: number }, State>) {
    this.context = [this.params.id + 1, info.params.id, this.state.user?.name.length ?? 0];
  }
  misuse() {
    // @ts-expect-error: there is no such parameter
    this.params.slug;
    // @ts-expect-error: the user may be null
    this.state.user.name;
    // @ts-expect-error: the context is a list of numbers
    this.context = ["a"];
  }
}

class Home extends TemplateView {
  static override template = "index.vto";
  static override scope = ["a.vto"];
  get() {
    this.context.articles = [];
  }
}

class Created extends BaseView {
  static post = Object.assign(() => new Response(), { meta: {} });
}

test("typed views, middleware and static folders fit a typed router", async () => {
  const router = new Router<State>();
  router.use(compress()).use(
    templates({ filters: { money: (n: number, unit: string) => n + unit } }),
  );
  router.route("/items/{id:int}", Item).route("/", Home).route("/new", Created).onError(404, Home);
  router.get("/page", (_, info) => render(info, "page.vto", { id: 1 }));
  router.mount("/static", staticFiles("public"));
  const response = await router.fetch(new Request("http://localhost/items/1"));
  assert.deepEqual(await response.json(), [2, 1, 0]);
});
