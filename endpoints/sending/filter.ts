import type { StandardSchemaV1 } from "@standard-schema/spec";
import { pathOf } from "../binding/validate.ts";
import { andThen, type Eventually } from "../eventually.ts";
import { isObject, type Shape, shapeOf } from "../schemas/shape.ts";
import { isCollection, isPlain, toJson, Unsendable } from "./json.ts";
import { prune } from "./prune.ts";
import { valibotValidator } from "./valibot.ts";
import { hasCodecs, zodValidator } from "./zod.ts";

/** Validates a value, and gives what its schema declares of it, ready to be sent. */
export type Filter = (value: unknown) => Eventually<unknown>;

function validatorOf(schema: StandardSchemaV1): StandardSchemaV1.Props["validate"] {
  const standard = schema["~standard"];
  if (standard.vendor === "zod") return zodValidator(schema, { encodes: false });
  if (standard.vendor === "valibot") return valibotValidator(schema);
  // Other libraries hand unknown keys to a transformation, whose result has no known shape.
  const input = shapeOf(schema, "input");
  return (value) => standard.validate(prune(value, input, "unchecked"));
}

/** The same instance to a router's converter, if it has one, but whole or refused as JSON. */
function withJson(instance: object, toJSON: () => unknown): object {
  return new Proxy(instance, {
    get(_, key) {
      const member = key === "toJSON" ? toJSON : Reflect.get(instance, key);
      return typeof member === "function" && key !== "constructor" ? member.bind(instance) : member;
    },
  });
}

/** Whether it is of a user's class, and not a file, a stream or another type with a tag. */
function isInstance(value: object): boolean {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function keepsAsJson(value: object): boolean {
  try {
    return toJson(value) === value;
  } catch {
    return false;
  }
}

export function createFilter(schema: StandardSchemaV1, status: string): Filter {
  const validate = validatorOf(schema);
  const output = shapeOf(schema, "output");

  function refuse(issues: readonly StandardSchemaV1.Issue[]): never {
    // The messages may quote the very values that must not leave, so they stay out of logs.
    const places = Array.from(issues, (issue) => pathOf(issue).join(".") || "the value");
    const wrong = places.slice(0, 10).join(", ");
    throw new TypeError(`Cannot send response ${status}: its schema refuses ${wrong}`);
  }

  function explaining(work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unsendable)) throw error;
      const place = error.path.join(".") || "the value";
      throw new TypeError(`Cannot send response ${status}: ${place} ${error.message}`);
    }
  }

  function send(value: unknown, shape: Shape): unknown {
    const kept = explaining(() => prune(value, shape, "valid"));
    const convert = () => explaining(() => toJson(kept));
    if (!isObject(kept) || isPlain(kept) || isCollection(kept)) return convert();
    // Any other object that is the whole answer is for the router to convert.
    return isInstance(kept) && !keepsAsJson(kept) ? withJson(kept, convert) : kept;
  }

  const parse = (value: unknown, earlier?: readonly StandardSchemaV1.Issue[]) =>
    andThen(
      validate(value),
      (result) => result.issues ? refuse(earlier ?? result.issues) : send(result.value, output),
    );
  if (!hasCodecs(schema)) return parse;

  const encode = zodValidator(schema, { encodes: true });
  const encoded = shapeOf(schema, "encoded");
  return (value) =>
    andThen(
      encode(value),
      (result) => result.issues ? parse(value, result.issues) : send(result.value, encoded),
    );
}
