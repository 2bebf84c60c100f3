import { field, model } from "@crax/db";

// A schema that changes at random, along with the rows that its tables must hold. Column "n"
// numbers the rows and never changes. Every change is one that the rows allow.

const ROWS = 3;
const words = ["", "it's", 'a "b"', "back\\slash", "żółć 🙂", "x".repeat(12), "42", "-7", ":n ?"];
const decimal = (digits, scale) => scale ? `${digits}.${"0".repeat(scale)}` : digits;

const types = {
  string: (r) => ({ kind: "string", args: [r.pick([12, 40, 90])] }),
  text: () => ({ kind: "text" }),
  integer: () => ({ kind: "integer" }),
  bigint: () => ({ kind: "bigint" }),
  float: () => ({ kind: "float" }),
  decimal: (r) => ({ kind: "decimal", args: r.pick([[8, 2], [12, 0], [15, 4], [24, 3], [40, 0]]) }),
  boolean: () => ({ kind: "boolean" }),
  date: () => ({ kind: "date" }),
  datetime: () => ({ kind: "datetime" }),
  time: () => ({ kind: "time" }),
  uuid: () => ({ kind: "uuid" }),
  json: () => ({ kind: "json" }),
  bytes: () => ({ kind: "bytes" }),
  enum: (r) => ({
    kind: "enum",
    args: [["it's", "42", ...words.filter(() => r.chance(0.4))].filter(once)],
  }),
};

/** What a model of another program's table would add to each kind. None changes a value. */
const dressings = {
  string: () => ({
    native: { sqlite: "NVARCHAR(*)" },
    collation: { postgres: "default", mysql: "utf8mb4_general_ci" },
  }),
  text: () => ({
    native: { mysql: "mediumtext" },
    collation: { sqlite: "nocase", postgres: "POSIX" },
  }),
  integer: () => ({ native: { sqlite: "INT" } }),
  datetime: () => ({ native: { postgres: "timestamp without time zone", mysql: "datetime(6)" } }),
  json: () => ({ native: { postgres: "json" } }),
  enum: (name) => ({ native: { postgres: `"${name}"`, mysql: "enum(*)" } }),
};
const once = (item, at, all) => all.indexOf(item) === at;

function valueOf(r, { kind, args }) {
  const [first, scale] = args ?? [];
  return {
    string: () => r.pick(words),
    text: () => r.pick(words),
    integer: () => r.pick([0, 1, -5, 2147483647, r.integer(-999, 999)]),
    bigint: () => r.pick([0n, 1n, -9007199254740993n, BigInt(r.integer(-999, 999))]),
    float: () => r.pick([0, 1, -2.5, 0.1, 1e21, r.integer(-999, 999)]),
    decimal: () =>
      r.chance(0.5)
        ? decimal(String(r.integer(-99, 99)), scale)
        : `${r.pick(["", "-"])}${"9".repeat(first - scale)}${scale ? `.${"1".repeat(scale)}` : ""}`,
    boolean: () => r.chance(0.5),
    date: () => r.pick(["2024-02-29", "1969-12-31"]),
    datetime: () => new Date(r.pick(["2024-11-03T05:30:00.123Z", "2020-01-02T00:00:00.000Z"])),
    time: () => r.pick(["00:00:00", "23:59:59.123456"]),
    uuid: () => `123e4567-e89b-42d3-a456-${r.integer(100_000, 999_999)}abcdef`,
    json: () => r.pick([{ a: [1, "it's"] }, [], { b: "\\" }]),
    bytes: () => new Uint8Array(r.pick([[], [0, 255, 39], [92]])),
    enum: () => r.pick(first),
  }[kind]();
}

const textual = ["string", "text", "enum"];
const numeric = ["integer", "bigint", "decimal"];

/** The value in another type, or undefined if it would not be the same value. */
export function convert(value, from, to) {
  if (value === null) return null;
  const [first, scale = 0] = to.args ?? [];
  if (textual.includes(to.kind)) {
    if (![...textual, ...numeric, "uuid", "date"].includes(from.kind)) return undefined;
    const text = String(value);
    const fits = to.kind === "enum"
      ? first.includes(text)
      : [...text].length <= (first ?? Infinity);
    return fits ? text : undefined;
  }
  if (from.kind === to.kind && to.kind !== "decimal") return value;
  if (textual.includes(from.kind) && to.kind === "uuid") {
    return value.length === 36 && value[8] === "-" ? value : undefined;
  }
  if (textual.includes(from.kind) && to.kind === "date") {
    return /^\d{4}-\d\d-\d\d$/.test(value) ? value : undefined;
  }
  if (from.kind === "date" && to.kind === "datetime") return new Date(value);
  if (from.kind === "datetime" && to.kind === "date") {
    return value.getTime() % 86_400_000 ? undefined : value.toISOString().slice(0, 10);
  }
  const kinds = [from.kind, to.kind];
  const isWide = [from, to].some(({ kind, args }) => kind === "decimal" && args[0] > 15);
  const isText = textual.includes(from.kind);
  if (!kinds.some((kind) => numeric.includes(kind))) return undefined;
  if (!kinds.every((kind) => [...numeric, ...textual, "float", "boolean"].includes(kind))) {
    return undefined;
  }
  if (kinds.includes("float") && (isWide || Math.abs(Number(value)) >= 2 ** 53)) return undefined;
  if (to.kind === "float") return Number(value);
  const text = String(from.kind === "boolean" ? Number(value) : value);
  const [, sign, whole, fraction = ""] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (!whole || /[1-9]/.test(fraction.slice(scale)) || (isText && fraction && !scale)) {
    return undefined;
  }
  if (to.kind === "decimal") {
    if (whole.length > first - scale) return undefined;
    return sign + whole + (scale ? `.${fraction.slice(0, scale).padEnd(scale, "0")}` : "");
  }
  const number = BigInt(sign + whole);
  if (to.kind === "boolean") return [false, true][number];
  if (BigInt.asIntN(to.kind === "bigint" ? 64 : 32, number) !== number) return undefined;
  return to.kind === "bigint" ? number : Number(number);
}

function flagText(value, { kind }) {
  if (kind === "json") return JSON.stringify(value);
  if (kind === "bytes") {
    return [...value].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }
  return kind === "datetime" ? value.toISOString() : String(value);
}

export class RandomSchema {
  tables = [];
  #count = 0;

  constructor(random, { apps, engine }) {
    this.engine = engine;
    this.r = random;
    this.apps = apps;
  }

  #name(prefix) {
    const special = this.r.pick(["", "", "", " É", `_${"long".repeat(12)}`]);
    return `${prefix}${++this.#count}${prefix === "t" && special === " É" ? "" : special}`;
  }

  #type() {
    const type = this.r.pick(Object.values(types))(this.r);
    return { ...type, ...this.r.chance(0.5) && dressings[type.kind]?.(`Type${++this.#count}`) };
  }

  #values(make) {
    return Array.from({ length: ROWS }, (_, row) => make(row));
  }

  #column() {
    const type = this.#type();
    const nullable = this.r.chance(0.4);
    const fallback = this.r.chance(0.4) ? valueOf(this.r, type) : undefined;
    return { name: this.#name("c"), type, nullable, fallback };
  }

  #link() {
    const onDelete = this.r.pick(["cascade", "set null", "no action", "restrict"]);
    return { name: this.#name("f"), target: this.r.pick(this.tables), nullable: true, onDelete };
  }

  addTable() {
    const table = { name: this.#name("t"), app: this.r.pick(this.apps), isNew: true, groups: [] };
    this.tables.push(table);
    table.key = {
      name: "id",
      type: { kind: "integer" },
      auto: true,
      values: this.#values((n) => n + 1),
    };
    table.columns = [
      ...this.r.list(1, 3, () => this.#column()),
      ...this.r.list(0, 2, () => this.#link()),
    ];
    for (const column of table.columns) this.refill(column);
  }

  /** New values for a column. A foreign key's values are row numbers in its target. */
  refill(column) {
    column.values = this.#values(() => {
      if (column.nullable && this.r.chance(0.25)) return null;
      return column.target ? this.r.integer(0, ROWS - 1) : valueOf(this.r, column.type);
    });
  }

  /** Makes a few changes, and gives the flags that makemigrations needs for them. */
  change() {
    const { r } = this;
    const flags = [];
    const touched = new Set();
    const claim = (thing) => thing && !touched.has(thing) && touched.add(thing);
    const flag = (name, text) => flags.push(() => [`--${name}`, text()]);
    for (const table of this.tables) table.isNew = false;
    for (let left = r.integer(2, 6); left > 0; left--) {
      const table = r.pick(this.tables.filter(({ isNew }) => !isNew));
      const column = r.pick(table.columns);
      const plain = column && !column.target ? column : undefined;
      const subject = (name) => `${table.name}.${name}`;
      const fill = (target) => {
        const value = target.fallback ?? valueOf(r, target.type);
        if (target.fallback === undefined) {
          flag("fill", () => `${subject(target.name)}=${flagText(value, target.type)}`);
        }
        return value;
      };
      const retype = (target, choose) => {
        for (let tries = 0; tries < 12; tries++) {
          const type = choose();
          const values = target.values.map((value) => convert(value, target.type, type));
          const isKeyed = table.groups.some(({ columns }) => columns.includes(target));
          if (
            values.includes(undefined) || (isKeyed && ["json", "text", "bytes"].includes(type.kind))
          ) continue;
          return Object.assign(target, { type, values, fallback: undefined });
        }
      };
      const rename = (target) => {
        const old = target.name;
        target.name = this.#name("r");
        flag("rename", () => `${subject(old)}=${target.name}`);
      };
      const dropColumn = (owner, target) => {
        owner.columns = owner.columns.filter((other) => other !== target);
        owner.groups = owner.groups.filter(({ columns }) => !columns.includes(target));
        flag("drop", () => `${owner.name}.${target.name}`);
      };
      const changes = [
        () => this.tables.length < 5 && this.addTable(),
        () => {
          const links = this.tables.filter((other) => other !== table).flatMap((owner) =>
            owner.columns.filter(({ target }) => target === table).map((link) => [owner, link])
          );
          const isBusy = [table, table.key, ...table.columns].some((thing) => touched.has(thing)) ||
            links.some(([owner, link]) => owner.isNew || touched.has(link));
          if (isBusy || this.tables.filter(({ isNew }) => !isNew).length < 3) return;
          for (const [owner, link] of links) claim(owner), dropColumn(owner, link);
          this.tables = this.tables.filter((other) => other !== table);
          flag("drop", () => table.name);
        },
        () => {
          if (!claim(table)) return;
          const old = table.name;
          table.name = this.#name("t");
          flag("rename", () => `${old}=${table.name}`);
        },
        () => claim(table) && (table.app = r.pick(this.apps)),
        () => {
          const added = r.chance(0.3) ? this.#link() : this.#column();
          const value = added.nullable ? added.fallback ?? null : fill(added);
          added.values = this.#values(() => value);
          claim(added);
          table.columns.push(added);
        },
        () => claim(column) && (claim(table), dropColumn(table, column)),
        () => claim(column) && rename(column),
        () => claim(plain) && retype(plain, () => this.#type()),
        () => claim(plain) && retype(plain, () => this.#type()),
        () => claim(plain) && (rename(plain), retype(plain, () => this.#type())),
        () => claim(plain) && (plain.fallback = r.chance(0.7) ? valueOf(r, plain.type) : undefined),
        () => {
          if (!claim(plain)) return;
          plain.nullable = !plain.nullable;
          const value = plain.nullable ? null : fill(plain);
          plain.values = plain.values.map((old) => old ?? value);
        },
        () =>
          column?.target && claim(column) && (column.onDelete = r.pick(["cascade", "set null"])),
        () => {
          if (!column || ["json", "text", "bytes"].includes(column.type?.kind)) return;
          const kind = r.pick(["unique", "indexes", "checks", "special"]);
          if (table.groups.some((group) => group.kind === kind && group.columns[0] === column)) {
            return;
          }
          table.groups.push({ kind, columns: [column] });
        },
        () => table.groups.splice(r.integer(0, 1), 1),
        () => {
          if (!claim(table)) return;
          const old = table.computed;
          table.computed = r.pick([undefined, '"n" + 1', '"n" * 2']);
          if (old && !table.computed) flag("drop", () => subject("computed"));
        },
        () => claim(table.key) && rename(table.key),
        () => {
          const { key } = table;
          if (!claim(key)) return;
          retype(key, () => r.pick([types.integer, types.bigint, types.string])(r));
          key.auto = key.type.kind !== "string" && r.chance(0.7);
        },
        () => {
          const isTarget = this.tables.some((t) =>
            t.columns.some(({ target }) => target === table)
          );
          if (!isTarget && claim(table.key)) {
            Object.assign(table.key, { auto: false, paired: !table.key.paired });
          }
        },
      ];
      r.pick(changes)();
    }
    return flags.flatMap((make) => make());
  }

  /** A model for each table. */
  models() {
    const made = new Map();
    const fieldOf = ({ kind, args = [], native = {}, collation }) => {
      const made = field[kind](...args).native(native);
      return collation ? made.collate(collation) : made;
    };
    for (const table of this.tables) {
      const { key, groups } = table;
      const isTarget = this.tables.some((t) => t.columns.some(({ target }) => target === table));
      if (isTarget || key.auto) key.paired = false;
      const fields = {
        [key.name]: key.auto ? fieldOf(key.type).autoIncrement() : fieldOf(key.type),
        n: field.integer(),
      };
      for (const { name, type, target, onDelete, nullable, fallback } of table.columns) {
        fields[name] = target
          ? field.foreignKey(() => made.get(target), { onDelete })
          : fieldOf(type);
        if (nullable) fields[name] = fields[name].nullable();
        if (fallback !== undefined) fields[name] = fields[name].default(fallback);
      }
      if (table.computed) fields.computed = field.integer().nullable().generated(table.computed);
      const special = ({ name }) => ({
        columns: ["n", name],
        unique: true,
        ...this.engine !== "mysql" && { where: `"${name}" is not null` },
      });
      const of = (kind) =>
        groups.filter((group) => group.kind === kind).map(({ columns }) => columns[0]);
      made.set(
        table,
        model("Random", fields, {
          tableName: table.name,
          primaryKey: key.auto ? undefined : [key.name, ...key.paired ? ["n"] : []],
          unique: of("unique").map(({ name }) => [name, "n"]),
          indexes: [...of("indexes").map(({ name }) => [name]), ...of("special").map(special)],
          // MySQL allows no check on a column that a foreign key's action may change.
          checks: Object.fromEntries(
            of("checks").filter(({ target }) => !target).map((
              { name },
            ) => [name, `"${name}" is null or "n" >= 0`]),
          ),
        }),
      );
    }
    return made;
  }

  rowsOf({ key, columns }) {
    return this.#values((n) => ({
      n,
      ...Object.fromEntries([key, ...columns].map(({ name, values, target }) => [
        name,
        target && values[n] !== null ? target.key.values[values[n]] : values[n],
      ])),
    }));
  }
}
