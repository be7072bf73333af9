// `@lune/serde`, but for JSON, which the VM deals with before it comes here. `ON_BYTES` in `modules/lune.ts`
// says which functions deal in bytes.

import { bytesToString } from "../../../index.ts";
import { functionsOf, type Argument } from "../arguments.ts";
import type { Context } from "../context.ts";
import { documentOf, textOfDocument } from "../documents.ts";
import { part } from "../load.ts";

const FORMATS = ["json", "jsonc", "yaml", "toml"] as const;
const COMPRESSIONS = ["brotli", "gzip", "lz4", "zlib", "zstd"] as const;

export function open(context: Context): object {
  return functionsOf(context, {
    encode: (format, { value }) => part(formatOf(format)).encode(documentOf(context, value)),
    decode(format, text) {
      const [name, bytes] = [formatOf(format), text.bytes()];
      return reading(name.toUpperCase(), () => part(name).decode(textOfDocument(bytes)));
    },
    compress(format, contents, level) {
      const [name, bytes] = [format.choice(COMPRESSIONS), contents.bytes()];
      const effort = level.given?.integer();
      if (name === "zstd") return part("zstd").compress(bytes, effort).then(bytesToString);
      return part("compression").compress(name, bytes, effort);
    },
    decompress(format, data) {
      const [name, bytes] = [format.choice(COMPRESSIONS), data.bytes()];
      return reading(`${name} data`, () => part("compression").decompress(name, bytes));
    },
    hash: (algorithm, message) => part("hashes").hash(algorithm, message.bytes()),
    hmac: (algorithm, message, secret) =>
      part("hashes").hmac(algorithm, message.bytes(), secret.bytes()),
  });
}

function formatOf(format: Argument): "yaml" | "toml" {
  const name = format.choice(FORMATS);
  return name === "yaml" || name === "toml" ? name : format.refuse("the name has space around it");
}

function reading<Result>(what: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw new Error(`invalid ${what}: ${(cause as Error).message}`, { cause });
  }
}
