import { STORAGES } from "../../schema/column-types.ts";
import { MigrationError } from "../error.ts";
import { FORMAT, type Migration, type MigrationOperation } from "../format.ts";
import { is, isRecord, listOf, oneOf, optional, type Rule, shape, variants } from "./rules.ts";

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
const text = is("text", (value) => typeof value === "string");
const sql = perEngine((value, path) => (Array.isArray(value) ? listOf(name) : name)(value, path));
const using = optional(perEngine(name));
const callable = is("a function", (value) => typeof value === "function");
const textByEngine = optional((value, path) => {
  is("an object", isRecord)(value, path);
  perEngine(text)(value, path);
});

function columnRule(format: number): Rule {
  const kindsWith = (common: Record<string, Rule>, item?: Rule) => {
    const plain = "text integer bigint float boolean date datetime uuid json bytes".split(" ");
    const kinds = {
      ...Object.fromEntries(plain.map((kind) => [kind, common])),
      string: { ...common, length: count },
      decimal: { ...common, precision: count, scale: count },
      enum: { ...common, values: listOf(text) },
    };
    return variants(
      "kind",
      format === 1 ? kinds : {
        ...kinds,
        ...Object.fromEntries(
          Object.entries(STORAGES)
            .map(([kind, forms]) => [kind, { ...common, storedAs: optional(oneOf(...forms)) }]),
        ),
        decimal: { ...common, precision: optional(count), scale: optional(count) },
        time: common,
        other: common,
        ...item && { array: { ...common, of: item } },
      },
    );
  };
  const first = { name, nullable: flag, autoIncrement: flag, default: fill };
  return format === 1 ? kindsWith(first) : kindsWith({
    ...first,
    native: textByEngine,
    collation: textByEngine,
    defaultSql: using,
    updateNow: flag,
    generated: optional(shape({ sql: perEngine(name), stored: oneOf(true, false) })),
  }, kindsWith({ nullable: flag, native: textByEngine }));
}

function migrationRule(format: number): Rule {
  const since2 = <T>(rules: Record<string, T>) => format >= 2 ? rules : {};
  const column = columnRule(format);
  const key = { name, columns: listOf(name) };
  const action = oneOf(
    ...["cascade", "restrict", "set null", "no action", ...format >= 2 ? ["set default"] : []],
  );
  const word = is("one word", (value) => typeof value === "string" && /^\w+$/.test(value));
  const constraint = variants("type", {
    primaryKey: key,
    unique: key,
    index: {
      ...key,
      ...since2({
        unique: flag,
        where: optional(name),
        expression: optional(name),
        using: optional(word),
      }),
    },
    check: { name, sql: name },
    foreignKey: {
      ...key,
      references: shape({
        table: name,
        columns: listOf(name),
        ...since2({ managed: optional(oneOf(false)) }),
      }),
      onDelete: action,
      onUpdate: action,
      ...since2({ deferrable: optional(oneOf("deferred", "immediate")) }),
    },
  });
  const table = name;
  const whole = { table, columns: listOf(column), constraints: listOf(constraint) };
  const operation: Rule = variants("op", {
    createTable: whole,
    dropTable: { table },
    ...since2<Record<string, Rule>>({ adoptTable: whole, releaseTable: { table } }),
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
  });
  return shape({
    format: oneOf(1, 2),
    dependencies: listOf(name),
    transaction: flag,
    operations: listOf(operation),
  });
}

const rules = { 1: migrationRule(1), 2: migrationRule(2) };

function fits(format: Migration["format"], value: unknown): boolean {
  try {
    rules[format](value, "default");
    return true;
  } catch {
    return false;
  }
}

function tablesNamedBy(operation: MigrationOperation): string[] {
  if (!("table" in operation)) return [];
  if (operation.op === "renameTable") return [operation.table, operation.to];
  const constraints = "constraints" in operation
    ? operation.constraints
    : "constraint" in operation
    ? [operation.constraint]
    : [];
  const targets = constraints.flatMap((key) => "references" in key ? key.references.table : []);
  return [operation.table, ...targets];
}

/** The oldest format that can say the operations, so that older releases read all that they can. */
export function formatFor(operations: readonly MigrationOperation[]): Migration["format"] {
  const hasSchemas = operations.flatMap(tablesNamedBy).some((name) => name.includes("."));
  return !hasSchemas && fits(1, { format: 1, dependencies: [], operations }) ? 1 : 2;
}

export function validateMigration(value: unknown): Migration {
  const format = isRecord(value) ? value.format : undefined;
  if (typeof format === "number" && format > FORMAT) {
    throw new MigrationError(`it has format ${format}, which needs a newer @crax/db`);
  }
  if (format === 1 && !fits(1, value) && fits(2, value)) {
    throw new MigrationError("it has format 1, and uses what only format 2 can say");
  }
  rules[format === 1 ? 1 : 2](value, "default");
  return value as Migration;
}
