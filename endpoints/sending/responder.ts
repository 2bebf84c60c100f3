import type { Layer } from "../dependencies/layer.ts";
import { andThen, type Eventually } from "../eventually.ts";
import { isForeignResponse } from "../foreign-response.ts";
import { type EndpointInfo, isResponder } from "../info.ts";
import type { EndpointSpec } from "../spec.ts";
import { createFilter, type Filter } from "./filter.ts";
import { describeResponse, successStatus } from "./replies.ts";
import { EndpointReply } from "./reply.ts";

interface Declared {
  readonly filter: Filter;
  readonly contentType: string | undefined;
}

function declaredResponses({ responses = {} }: EndpointSpec): Map<number | undefined, Declared> {
  return new Map(
    Object.entries(responses).map(([status, entry]) => {
      const { schema, contentType } = describeResponse(entry);
      let filter: Filter | undefined;
      return [Number(status), {
        // Made on first use, when schemas that refer to each other all exist.
        filter: (value) => schema ? (filter ??= createFilter(schema, status))(value) : value,
        contentType: contentType?.includes("*") ? undefined : contentType,
      }];
    }),
  );
}

/** Makes the function that turns what an endpoint's function returns into a response. */
export function createResponder(
  spec: EndpointSpec,
): (result: unknown, info: EndpointInfo, layer: Layer) => Eventually<Response> {
  const responses = declaredResponses(spec);
  const success = successStatus(spec);

  return (result, info, layer) => {
    const given = EndpointReply.is(result) ? result : undefined;
    const value = given ? given.value : result;
    if (value instanceof Response) return value;
    if (isForeignResponse(value)) return info.respond(value);
    const status = given ? given.init.status : success;
    const declared = responses.get(status);
    return andThen(declared ? declared.filter(value) : value, (checked) => {
      layer.isComplete = layer.scope.cleanups.length > 0 && isPlainData(checked);
      const type = labelFor(checked, declared?.contentType);
      if (!given && !type) {
        // A router answers fastest when it has no status to set.
        const isDefault = status === undefined || status === 200 && checked !== undefined;
        return info.respond(checked, isDefault ? undefined : { status });
      }
      // A converter may change what it is given, and one reply may answer many requests.
      const init: ResponseInit = { ...given?.init, status };
      if (init.headers || type) {
        const headers = init.headers = new Headers(init.headers);
        if (type && !headers.has("content-type")) headers.set("content-type", type);
      }
      return info.respond(checked, init);
    });
  };
}

/** The declared media type, if it is true of the bytes that the value becomes. */
function labelFor(value: unknown, type: string | undefined): string | undefined {
  if (type === undefined || value === undefined) return undefined;
  if (typeof value === "string") {
    return /^text\/[^;]*$/.test(type) ? `${type}; charset=utf-8` : type;
  }
  const isBytes = ArrayBuffer.isView(value) || value instanceof ArrayBuffer ||
    value instanceof ReadableStream || value instanceof Blob && !value.type;
  return isBytes || isPlainData(value) && /[/+]json\b/.test(type) ? type : undefined;
}

function isPlainData(value: unknown): boolean {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return true;
  return Object.getPrototypeOf(value) === Object.prototype && !isResponder(value) &&
    !(Symbol.asyncIterator in value);
}
