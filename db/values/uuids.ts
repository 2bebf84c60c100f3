import { Buffer } from "node:buffer";

export const UUID: RegExp = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const HEX_UUID: RegExp = /^[0-9a-f]{32}$/i;

/** A UUID in lower case with its dashes, from that, from its 32 digits or from its 16 bytes. */
export function readUuid(cell: string | Uint8Array): string {
  const text = typeof cell === "string"
    ? cell
    : Buffer.from(cell).toString(cell.length === 16 ? "hex" : "utf8");
  return String(text).toLowerCase().replace(
    /^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/,
    "$1-$2-$3-$4-$5",
  );
}

export function uuidBytes(uuid: string): Uint8Array {
  return Buffer.from(uuid.replaceAll("-", ""), "hex");
}
