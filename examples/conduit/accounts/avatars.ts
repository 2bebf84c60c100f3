import { Buffer } from "node:buffer";
import { transaction } from "@crax/crax";
import { Account, type AccountRow, Avatar } from "./models.ts";

export const MAX_AVATAR_SIZE = 1024 * 1024;

// SVG is left out on purpose: it can hold scripts.
const SIGNATURES = {
  "image/png": /^89504e470d0a1a0a0000000d49484452/,
  "image/jpeg": /^ffd8ff/,
  "image/gif": /^474946383[79]61/,
  "image/webp": /^52494646.{8}57454250565038/,
};

/** The type that the first bytes show. A file's name and declared type are the client's word. */
export function rasterType(content: Uint8Array): string | undefined {
  const start = Buffer.from(content.subarray(0, 16)).toString("hex");
  return Object.entries(SIGNATURES).find(([, signature]) => signature.test(start))?.[0];
}

export function saveAvatar(
  account: AccountRow,
  { path, ...avatar }: { path: string; version: string; type: string; content: Uint8Array },
): Promise<void> {
  return transaction(async () => {
    await Avatar.query.upsert({ ...avatar, account_id: account.id });
    await Account.query.where({ id: account.id }).update({ image: path });
  });
}

export async function avatarResponse(version: string): Promise<Response> {
  const avatar = await Avatar.query.where({ version }).require();
  return new Response(avatar.content, {
    headers: {
      "content-type": avatar.type,
      "cache-control": "public, max-age=31536000, immutable",
      // Whatever follows the first bytes, it cannot run as a page of this site.
      "content-security-policy": "default-src 'none'; sandbox",
    },
  });
}

/** API clients live on other sites, so an uploaded avatar's path becomes a full URL. */
export function withImageUrl<Owner extends { image: string }>(owner: Owner, request: Request) {
  if (!owner.image.startsWith("/")) return owner;
  return { ...owner, image: new URL(owner.image, request.url).href };
}
