import { failField } from "./field.ts";

/** Options of a many-to-many field. */
export interface ManyToManyOptions {
  /** The link table's name. Default: the model's table, "_" and the field's name. */
  tableName?: string;
  /** Gives a model of your own to hold the links, in place of a generated one. */
  through?: () => void;
  /** The link's field that refers to this model. Default: as in "article_id". */
  by?: string;
  /** The link's field that refers to the other model. Default: as in "tag_id". */
  to?: string;
}

/**
 * What a many-to-many field has recorded.
 * @internal
 */
export interface LinkDefinition extends ManyToManyOptions {
  /** A model, a function that gives one, or "self". */
  target: unknown;
  /** What forms and documents call it. */
  label?: string;
  /** What they say about it. */
  help?: string;
}

const OPTIONS = { tableName: "string", through: "function", by: "string", to: "string" };

/** A field that links each row to any number of another model's. It has no column. */
export class ManyToManyField<Target> {
  /** For the type checker only. */
  declare readonly "~types": { value: never; hasDefault: false; isKey: false; target: Target };
  /** What the methods have recorded. */
  readonly "~link": LinkDefinition;

  /** Fields come from `field`. */
  constructor(definition: LinkDefinition) {
    this["~link"] = definition;
  }

  /** What forms and API documents call it. It makes no migration. */
  label(text: string): ManyToManyField<Target> {
    if (typeof text !== "string") failField("label() takes text");
    return new ManyToManyField({ ...this["~link"], label: text });
  }

  /** What forms and API documents say about it. It makes no migration. */
  help(text: string): ManyToManyField<Target> {
    if (typeof text !== "string") failField("help() takes text");
    return new ManyToManyField({ ...this["~link"], help: text });
  }
}

export function manyToMany(target: unknown, options: ManyToManyOptions = {}): never {
  for (const [name, value] of Object.entries(options)) {
    const expected = OPTIONS[name as keyof typeof OPTIONS] ??
      failField(`"${name}" is not one of ${Object.keys(OPTIONS).join(", ")}`);
    const type: string = typeof value;
    if (value !== undefined && type !== expected) failField(`"${name}" must be a ${expected}`);
  }
  if (options.through && options.tableName) failField('give "through" or "tableName", not both');
  return new ManyToManyField({ ...options, target }) as never;
}
