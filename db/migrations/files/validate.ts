import { MigrationError } from "../error.ts";
import { FORMAT, type Migration, type MigrationOperation } from "../format.ts";

/** Throws if the value at `path` is wrong. Files are edited by hand, and run without type checks. */
type Rule = (value: unknown, path: string) => void;

function is(expected: string, test: (value: unknown) => boolean): Rule {
  return (value, path) => {
    if (!test(value)) throw new MigrationError(`${path} must be ${expected}`);
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function optional(rule: Rule): Rule {
  return (value, path) => value === undefined || rule(value, path);
}

function listOf(rule: Rule): Rule {
  return (value, path) => {
    is("a list", Array.isArray)(value, path);
    (value as unknown[]).forEach((item, index) => rule(item, `${path}[${index}]`));
  };
}

function oneOf(...choices: unknown[]): Rule {
  return is(`one of ${choices.join(", ")}`, (value) => choices.includes(value));
}

function shape(rules: Record<string, Rule>): Rule {
  return (value, path) => {
    if (!isRecord(value)) throw new MigrationError(`${path} must be an object`);
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(rules, key));
    if (unknown) throw new MigrationError(`${path} has the unknown key "${unknown}"`);
    for (const key in rules) rules[key]!(value[key], `${path}.${key}`);
  };
}

function variants(tag: string, shapes: Record<string, Record<string, Rule>>): Rule {
  const known = oneOf(...Object.keys(shapes));
  return (value, path) => {
    const name = isRecord(value) ? value[tag] : undefined;
    known(name, `${path}.${tag}`);
    shape({ [tag]: known, ...shapes[name as string] })(value, path);
  };
}

function perEngine(rule: Rule): Rule {
  const each = shape({ sqlite: optional(rule), postgres: optional(rule), mysql: optional(rule) });
  return (value, path) => (isRecord(value) ? each : rule)(value, path);
}

function reverse(rule: Rule): Rule {
  return (value, path) => {
    if (value === undefined) throw new MigrationError(`${path} must be the reverse step, or null`);
    if (value !== null) rule(value, path);
  };
}

const name = is("text that is not empty", (value) => typeof value === "string" && value !== "");
const flag = optional(oneOf(true, false));
const count = is("a whole number", (value) => Number.isInteger(value) && Number(value) >= 0);
const scalar = is(
  "a string, number or boolean",
  (value) => ["string", "number", "boolean"].includes(typeof value),
);
const fill = optional((value, path) =>
  shape(isRecord(value) && "now" in value ? { now: oneOf(true) } : { value: scalar })(value, path)
);
const common = { name, nullable: flag, autoIncrement: flag, default: fill };
const plainKinds = "text integer bigint float boolean date datetime uuid json bytes".split(" ");
const column = variants("kind", {
  ...Object.fromEntries(plainKinds.map((kind) => [kind, common])),
  string: { ...common, length: count },
  decimal: { ...common, precision: count, scale: count },
  enum: { ...common, values: listOf(is("text", (value) => typeof value === "string")) },
});
const key = { name, columns: listOf(name) };
const action = oneOf("cascade", "restrict", "set null", "no action");
const constraint = variants("type", {
  primaryKey: key,
  unique: key,
  index: key,
  check: { name, sql: name },
  foreignKey: {
    ...key,
    references: shape({ table: name, columns: listOf(name) }),
    onDelete: action,
    onUpdate: action,
  },
});
const sql = perEngine((value, path) => (Array.isArray(value) ? listOf(name) : name)(value, path));
const using = optional(perEngine(name));
const callable = is("a function", (value) => typeof value === "function");
const table = name;

const operation: Rule = variants(
  "op",
  {
    createTable: { table, columns: listOf(column), constraints: listOf(constraint) },
    dropTable: { table },
    renameTable: { table, to: name },
    moveTable: { table, to: name },
    addColumn: { table, column, fill },
    dropColumn: { table, name, reverseFill: fill },
    renameColumn: { table, name, to: name },
    alterColumn: { table, column, fill, reverseFill: fill, using, reverseUsing: using },
    addConstraint: { table, constraint },
    dropConstraint: { table, name },
    renameConstraint: { table, name, to: name },
    sql: { up: sql, down: reverse(sql), state: optional(listOf((v, path) => operation(v, path))) },
    run: { up: callable, down: reverse(callable) },
  } satisfies Record<MigrationOperation["op"], unknown>,
);

const migration = shape({
  format: oneOf(FORMAT),
  dependencies: listOf(name),
  transaction: flag,
  operations: listOf(operation),
});

export function validateMigration(value: unknown): Migration {
  if (isRecord(value) && typeof value.format === "number" && value.format > FORMAT) {
    throw new MigrationError(`it has format ${value.format}, which needs a newer @crax/db`);
  }
  migration(value, "default");
  return value as Migration;
}
