import { Buffer } from "node:buffer";
import type { ColumnDefault, ColumnSchema, ColumnType } from "../../schema/table.ts";
import { toDefault } from "../../values/encode.ts";

function fromText({ kind, of }: ColumnType, text: string): unknown {
  const expect = (holds: boolean, wanted: string) => {
    if (!holds) throw new TypeError(`expected ${wanted}`);
  };
  switch (kind) {
    case "integer":
    case "float":
      expect(/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text), "a number");
      return Number(text);
    case "bigint":
      expect(/^-?\d+$/.test(text), "an integer");
      return BigInt(text);
    case "boolean":
      expect(/^(true|false|1|0)$/i.test(text), "true or false");
      return /^(true|1)$/i.test(text);
    case "datetime": {
      const [, day, time = "00:00", zone = "Z"] =
        /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d(?::\d\d)?)?)?$/.exec(text) ?? [];
      const date = new Date(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
      expect(
        !Number.isNaN(date.getTime()) && new Date(day!).toJSON()?.startsWith(day!),
        "now, or a time such as 2024-12-31T09:00Z",
      );
      expect(!/\.\d{3}0*[1-9]/.test(time), "a time in whole milliseconds");
      return date;
    }
    case "json":
      return JSON.parse(text);
    case "array": {
      const items = JSON.parse(text);
      expect(Array.isArray(items), "a list in JSON");
      return items.map((item: unknown) => item === null ? null : fromText(of!, String(item)));
    }
    case "bytes":
      expect(/^([0-9a-f]{2})*$/i.test(text), "hexadecimal digits");
      return Buffer.from(text, "hex");
    default:
      return text;
  }
}

/** Reads a value for a column as a person or a database writes it. Throws if it does not fit. */
export function parseValue(column: ColumnSchema, text: string): ColumnDefault {
  if (text === "now" && (column.kind === "datetime" || column.kind === "date")) {
    return { now: true };
  }
  return { value: toDefault(column, fromText(column, text)) };
}
