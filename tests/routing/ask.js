/** Sends "METHOD /path" or "/path" to an application, with no socket. */
export async function ask(app, target, init = {}) {
  const [path, method = "GET"] = target.split(" ").reverse();
  const response = await app.fetch(new Request("http://localhost" + path, { method, ...init }));
  const { status, headers } = response;
  return { status, headers, text: await response.text() };
}

export async function textOf(app, target, init) {
  return (await ask(app, target, init)).text;
}

export async function statusOf(app, target, init) {
  return (await ask(app, target, init)).status;
}

export const echoParams = (_request, { params }) => params;

export async function paramsOf(app, target) {
  const { status, text } = await ask(app, target);
  return status === 200 ? JSON.parse(text) : status;
}

/** An expected failure, as other packages throw it. */
export class Refusal extends Error {
  constructor(status, headers) {
    super(`refused ${status}`);
    Object.assign(this, { status, headers });
  }

  toResponse() {
    return new Response(this.message, { status: this.status, headers: this.headers });
  }
}

export const throws = (error) => () => {
  throw error;
};
