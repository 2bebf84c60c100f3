import type { StandardSchemaV1 } from "@standard-schema/spec";
import { jsonSchemaOf } from "../../schemas/json-schema.ts";
import { PREPROCESSED, stringify } from "../../schemas/keywords.ts";
import { shapeOf } from "../../schemas/shape.ts";
import { convertValue } from "../fields/fields.ts";
import type { Reading, TextSource } from "../reading.ts";
import { boundedArkType } from "./arktype.ts";
import { boundedValibot, type ValibotSchema } from "./valibot.ts";
import { adaptZod, type AfterPreprocess, type ZodSchema } from "./zod.ts";

type Validate = StandardSchemaV1.Props["validate"];

/** Less input than this cannot hold enough problems to matter. */
const SMALL = 1024;

/** Runs a schema, and stops Zod, Valibot and ArkType at the limit of problems. */
export class AdaptedSchema {
  static readonly #all = new WeakMap<StandardSchemaV1, AdaptedSchema>();

  static of(schema: StandardSchemaV1): AdaptedSchema {
    if (!this.#all.has(schema)) this.#all.set(schema, new AdaptedSchema(schema));
    return this.#all.get(schema)!;
  }

  readonly #schema: StandardSchemaV1;
  readonly #standard: StandardSchemaV1.Props;
  readonly #preprocesses: boolean;
  readonly #adapted: { [Source in TextSource | "json"]?: Validate } = {};

  private constructor(schema: StandardSchemaV1) {
    this.#schema = schema;
    this.#standard = schema["~standard"];
    this.#preprocesses = stringify(jsonSchemaOf(schema, "input")).includes(`"${PREPROCESSED}"`);
  }

  validate({ value, size, source }: Reading): ReturnType<Validate> {
    const text = this.#preprocesses ? source : undefined;
    if (size < SMALL && !text) return this.#standard.validate(value);
    return (this.#adapted[text ?? "json"] ??= this.#adapt(text))(value);
  }

  #adapt(source: TextSource | undefined): Validate {
    const schema = this.#schema;
    const { vendor } = this.#standard;
    if (vendor === "valibot" && "~run" in schema) return boundedValibot(schema as ValibotSchema);
    if (vendor === "arktype") return boundedArkType(schema);
    const after: AfterPreprocess | undefined = source &&
      ((value, next) => convertValue(value, shapeOf(next, "input"), source));
    const isZod = vendor === "zod" && "_zod" in schema;
    const standard = (isZod ? adaptZod(schema as ZodSchema, after) : schema)["~standard"];
    return (value) => standard.validate(value);
  }
}
