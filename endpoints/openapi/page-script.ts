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
      return await execute({ ...options, requestBody: exactBody(options), requestInterceptor });
    } finally {
      for (const expired of cookies) document.cookie = expired;
    }
  }
  return { fn: { execute: executeWhole } };
}

// It reads each form field as JSON if it can, which rounds a long number and unquotes a text, but
// leaves the objects in a list as texts.
function exactBody({ spec, pathName, method, requestBody, requestContentType: type }) {
  if (!/^multipart\\/|urlencoded/.test(type) || typeof requestBody !== "object") return requestBody;
  const encodings = spec.paths[pathName][method].requestBody?.content?.[type]?.encoding ?? {};
  const fields = Object.entries(requestBody ?? {}).map(([name, value]) => {
    const { style, contentType } = encodings[name] ?? {};
    if ([value].flat().some((item) => item instanceof Blob)) return [name, value];
    if (!contentType && style !== "deepObject") return [name, JSON.stringify(value) ?? value];
    return [name, Array.isArray(value) ? JSON.stringify(value.map(parsed)) : value];
  });
  return Object.fromEntries(fields);
}

function parsed(item) {
  try {
    return typeof item === "string" ? JSON.parse(item) : item;
  } catch {
    return item;
  }
}

function cookiesOf({ parameters = {}, securities }) {
  const keys = Object.values(securities?.authorized ?? {})
    .filter(({ schema }) => schema?.in === "cookie")
    .map(({ schema, value }) => [schema.name, value]);
  const own = Object.entries(parameters)
    .filter(([key]) => key.startsWith("cookie."))
    .map(([key, value]) => [key.slice("cookie.".length), value]);
  return [...keys, ...own].filter(([, value]) => value !== undefined && value !== "");
}

// Its inputs for a list of lists lose the inner lists and their types, so that is written as JSON.
function editNestedListsAsJson() {
  const JsonSchema_array = (List, { React, getComponent }) => (props) => {
    const isNested = props.schema?.getIn(["items", "type"]) === "array";
    return React.createElement(isNested ? getComponent("JsonSchema_object") : List, props);
  };
  return { wrapComponents: { JsonSchema_array } };
}

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.url,
  deepLinking: true,
  plugins: [sendEveryParameter, editNestedListsAsJson],
  // Without this the page would send the document's address to swagger.io.
  validatorUrl: null,
});
`;
