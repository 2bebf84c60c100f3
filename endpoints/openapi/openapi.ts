import { type EndpointHost, isRouterInfo } from "../info.ts";
import type { OpenApiDocument, OpenApiOptions } from "./document.ts";
import type { DocumentedRoute } from "./route.ts";

/** The documentation of an application, to be mounted. */
export interface OpenApiApplication {
  /** Serves the page, `/openapi.json` and the page's files. */
  fetch(request: Request, info?: EndpointHost<unknown, unknown>): Promise<Response>;
  /** Builds the document from the routes as they are now. */
  document(): Promise<OpenApiDocument>;
  /** Keeps the documentation out of itself, and lets tools find it in `router.routes`. */
  readonly meta: { readonly hidden: true; readonly document: () => Promise<OpenApiDocument> };
}

class DocsError extends Error {
  readonly status: 404 | 405;

  constructor(status: 404 | 405) {
    super(status === 404 ? "Not Found" : "Method Not Allowed");
    this.status = status;
  }

  toResponse(): Response {
    const response = send(this.message, "text/plain; charset=utf-8", this.status);
    if (this.status === 405) response.headers.set("allow", "GET, HEAD");
    return response;
  }
}

function send(body: string | null, type: string, status = 200): Response {
  const headers = {
    "content-type": type,
    "cache-control": "no-cache",
    "x-content-type-options": "nosniff",
  };
  return new Response(body, { status, headers });
}

/** Describes a router's routes in OpenAPI 3.1, and shows them in Swagger UI. */
export function openapi(
  router: { readonly routes: readonly DocumentedRoute[] },
  options: OpenApiOptions = {},
): OpenApiApplication {
  async function document(): Promise<OpenApiDocument> {
    const { createDocument } = await import("./document.ts");
    return await createDocument(router.routes, options);
  }

  let served: { outline: string; document: OpenApiDocument } | undefined;

  async function currentDocument(): Promise<OpenApiDocument> {
    // Routes and middleware are only ever added, so their numbers tell whether anything changed.
    const outline = router.routes.map((route) => route.middleware.length).join();
    if (served?.outline !== outline) served = { outline, document: await document() };
    return served.document;
  }

  async function answer(request: Request, info: EndpointHost<unknown, unknown> | undefined) {
    if (request.method !== "GET" && request.method !== "HEAD") return new DocsError(405);
    const { pathname } = new URL(request.url);
    if (pathname === "/openapi.json") {
      const url = (info?.connection as { basePath?: string } | undefined)?.basePath;
      const described = { ...await currentDocument() };
      if (url) described.servers ??= [{ url }];
      return send(JSON.stringify(described), "application/json");
    }
    const { assetAt, PAGE_POLICY, renderPage } = await import("./swagger-ui.ts");
    if (pathname === "/") {
      const page = renderPage(options.info?.title ?? "API", info?.basePath ?? "");
      const response = send(page, "text/html; charset=utf-8");
      response.headers.set("content-security-policy", PAGE_POLICY);
      return response;
    }
    const asset = await assetAt(pathname);
    if (!asset) return new DocsError(404);
    const isFresh = request.headers.get("if-none-match")?.includes(asset.etag);
    const response = isFresh ? send(null, asset.type, 304) : send(asset.body, asset.type);
    response.headers.set("etag", asset.etag);
    return response;
  }

  return {
    document,
    meta: { hidden: true, document },
    async fetch(request, info) {
      const result = await answer(request, info);
      if (result instanceof Response) return result;
      if (isRouterInfo(info)) throw result;
      return result.toResponse();
    },
  };
}
