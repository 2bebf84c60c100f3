import { siteBasePath, type ViewInfo } from "../info.ts";
import { escapeHtml } from "../templates/escape.ts";
import { htmlResponse } from "../templates/render.ts";
import { TemplateView } from "./template-view.ts";

function builtInPage(context: Record<string, unknown>, nonce: unknown): string {
  const value = (name: string) => escapeHtml(String(context[name]));
  const allowed = typeof nonce === "string" ? ` nonce="${escapeHtml(nonce)}"` : "";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${value("title")}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${value("docsPath")}/swagger-ui.css"${allowed}>
</head>
<body>
<div id="swagger-ui" data-url="${value("documentUrl")}"></div>
<script src="${value("docsPath")}/swagger-ui-bundle.js"${allowed}></script>
<script src="${value("docsPath")}/swagger-init.js"${allowed}></script>
</body>
</html>
`;
}

/** Shows the document of a mounted `openapi()` in Swagger UI, in its own page or in a template. */
export class SwaggerView<Params = Record<string, unknown>, State = Record<string, unknown>>
  extends TemplateView<Params, State> {
  /** Where `openapi()` is mounted, from the root of the site and without a proxy's base path. */
  static docsPath: string = "/docs";
  /** The page's title. */
  static title: string = "API documentation";
  /** The page changes nothing, so it skips the CSRF check. */
  static override csrfExempt: boolean = true;
  /** The page is not a part of the API. */
  static override hidden: boolean = true;

  /** Renders the page. A template gets `title`, `docsPath` and `documentUrl`. */
  override async renderResponse(init?: ResponseInit): Promise<Response> {
    const view = this.constructor as typeof SwaggerView;
    const info = this.info as ViewInfo;
    const docsPath = siteBasePath(info) + view.docsPath.replace(/^\/?/, "/").replace(/\/$/, "");
    const documentUrl = `${docsPath}/openapi.json`;
    this.context = { title: view.title, docsPath, documentUrl, ...this.context };
    if (this.template !== undefined) return await super.renderResponse(init);
    return htmlResponse(builtInPage(this.context, info.state.cspNonce), init, info);
  }
}
