import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { EndpointSpec, ResponseSpec } from "../spec.ts";

export function describeResponse(entry: StandardSchemaV1 | ResponseSpec): ResponseSpec {
  return "~standard" in entry ? { schema: entry } : entry;
}

/** The status of a plain return value, if the spec settles it. */
export function successStatus({ status, responses = {} }: EndpointSpec): number | undefined {
  return status ?? Object.keys(responses).map(Number).find((code) => code >= 200 && code < 300);
}

export function checkResponses({ responses = {}, status }: EndpointSpec): void {
  for (const code of [...Object.keys(responses), String(status ?? 200)]) {
    if (/^[2-5]\d\d$/.test(code)) continue;
    throw new TypeError(`Cannot make endpoint: "${code}" is not a status from 200 to 599`);
  }
  for (const [code, entry] of Object.entries(responses)) {
    const { schema, ...rest } = describeResponse(entry ?? { schema: {} });
    const isKnown = (key: string) => ["description", "contentType", "headers"].includes(key);
    if (Object.keys(rest).every(isKnown) && (!schema || "~standard" in schema)) continue;
    throw new TypeError(`Cannot make endpoint: response ${code} is not a schema or { schema }`);
  }
  const declared = successStatus({ responses });
  if (status !== undefined && declared !== undefined && !(status in responses)) {
    throw new TypeError(`Cannot make endpoint: status is ${status}, but responses has ${declared}`);
  }
}
