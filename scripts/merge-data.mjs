// AssemblyScript gives each string a data segment of its own, and an engine sets up every segment for
// every instance. This rewrites the data section alone, and leaves the code as it was optimised.

const HEADER_LENGTH = 8;
const [DATA_SECTION, DATA_COUNT_SECTION] = [11, 12];
const [ACTIVE_SEGMENT, I32_CONST, END] = [0x00, 0x41, 0x0b];
/** Longer runs of zeros are left out, so that their pages are not made resident. */
const MAX_ZEROS = 1024;

/** `memory` is that of a new instance of the module, which has no start function or passive segment. */
export function mergeData(binary, memory) {
  const segments = stretchesOf(memory).map(({ start, end }) => [
    [ACTIVE_SEGMENT, I32_CONST, leb(start), END],
    [leb(end - start), [...memory.subarray(start, end)]],
  ]);
  const replacements = {
    [DATA_COUNT_SECTION]: leb(segments.length),
    [DATA_SECTION]: [leb(segments.length), segments].flat(Infinity),
  };
  const parts = [binary.subarray(0, HEADER_LENGTH)];
  for (const { id, contents } of sectionsOf(binary)) {
    const bytes = Uint8Array.from(replacements[id] ?? contents);
    parts.push(Uint8Array.of(id, ...leb(bytes.length)), bytes);
  }
  return Buffer.concat(parts);
}

function stretchesOf(memory) {
  const stretches = [];
  memory.forEach((byte, address) => {
    if (byte === 0) return;
    const last = stretches.at(-1);
    if (last && address - last.end <= MAX_ZEROS) last.end = address + 1;
    else stretches.push({ start: address, end: address + 1 });
  });
  return stretches;
}

function* sectionsOf(binary) {
  for (let at = HEADER_LENGTH; at < binary.length;) {
    const id = binary[at];
    let [length, shift] = [0, 0];
    do {
      length |= (binary[++at] & 0x7f) << shift;
      shift += 7;
    } while (binary[at] & 0x80);
    yield { id, contents: binary.subarray(++at, (at += length)) };
  }
}

/** LEB128 that reads the same as signed and as unsigned. */
function leb(value) {
  return value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)];
}
