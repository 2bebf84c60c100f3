/** Starts Swagger UI in the page of `openapi()`, in `SwaggerView` and in users' own templates. */
export const PAGE_SCRIPT = `const root = document.getElementById("swagger-ui");

// Swagger UI leaves out an Authorization header, and a browser lets no script set the Cookie header.
function sendEveryParameter({ fn: { execute } }) {
  async function executeWhole(options) {
    const cookies = [];
    async function requestInterceptor(request) {
      for (const [key, value] of Object.entries(options.parameters ?? {})) {
        if (value && /^header\\.authorization$/i.test(key)) request.headers.Authorization ??= value;
      }
      const { origin, pathname } = new URL(request.url, location.href);
      const wanted = origin === location.origin ? cookiesOf(options) : [];
      for (const [name, value] of wanted) {
        // With the request's own path, it comes before the site's cookie and does not replace it.
        const path = "; path=" + pathname;
        document.cookie = name + "=" + encodeURIComponent(value) + path + "; max-age=60";
        cookies.push(name + "=" + path + "; max-age=0");
      }
      return await options.requestInterceptor(request);
    }
    try {
      return await execute({ ...options, requestInterceptor });
    } finally {
      for (const expired of cookies) document.cookie = expired;
    }
  }
  return { fn: { execute: executeWhole } };
}

function cookiesOf({ parameters = {} }) {
  return Object.entries(parameters)
    .filter(([key, value]) => key.startsWith("cookie.") && value !== undefined && value !== "")
    .map(([key, value]) => [key.slice("cookie.".length), value]);
}

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.url,
  deepLinking: true,
  plugins: [sendEveryParameter],
  // Without this the page would send the document's address to swagger.io.
  validatorUrl: null,
});
`;
