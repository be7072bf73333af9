// The package has this as a file, and its build puts each host's way to read that in this module's place.

import { BINARYEN_BASE64 } from "../../../generated/binaryen-base64.ts";

export const BINARYEN_BINARY: BufferSource = Buffer.from(BINARYEN_BASE64, "base64");
