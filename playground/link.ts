// A script in a link. It is in the part after `#`, which no server sees. `docs/playground.md` has the format.

const PREFIX = "#script=";
const VERSION = "1";
/** A short link could otherwise unpack to more than the page can hold. */
const MAX_BYTES = 1_000_000;
/** Firefox opens no address of more than a mebibyte. */
const MAX_LINK_LENGTH = 1_000_000;
const DAMAGED =
  "This link is damaged or cut short, so its script cannot be read. Ask for it again.";

/** Its message is for the visitor. */
export class LinkError extends Error {}

/** Gives the part of the link from its `#`. */
export async function encodeLink(source: string): Promise<string> {
  const text = new Blob([source]);
  const packed = await new Response(
    text.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join("");
  const digits = btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (text.size > MAX_BYTES || digits.length > MAX_LINK_LENGTH)
    throw new LinkError("This script is too long for a link, which holds about 1 MB.");
  return `${PREFIX}${VERSION}.${digits}`;
}

/** Gives undefined for an address that is not meant to hold a script. */
export async function decodeLink(hash: string): Promise<string | undefined> {
  // Mail breaks long lines, and chats take a sentence's last mark for part of the link, or escape the `=`.
  const link = hash
    .replace(/%[\da-f]{2}/gi, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)))
    .replace(/\s/g, "");
  if (link.length < 2 || !(link.startsWith(PREFIX) || PREFIX.startsWith(link))) return undefined;
  const [, version, digits] = /^(\d+)\.([\w-]+)\W*$/.exec(link.slice(PREFIX.length)) ?? [];
  if (digits === undefined) throw new LinkError(DAMAGED);
  if (version !== VERSION) throw new LinkError("This link is from a newer playground.");
  try {
    const binary = atob(digits.replaceAll("-", "+").replaceAll("_", "/"));
    return await unpack(Uint8Array.from(binary, (character) => character.charCodeAt(0)));
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError(DAMAGED);
  }
}

/** The stream checks the checksum at its end. */
async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = stream.getReader();
  const decoder = new TextDecoder();
  let text = "";
  for (let size = 0; ;) {
    const { done, value } = await reader.read();
    if (done) return text + decoder.decode();
    size += value.length;
    if (size > MAX_BYTES) throw new LinkError("This link's script is too long: it is over 1 MB.");
    text += decoder.decode(value, { stream: true });
  }
}
