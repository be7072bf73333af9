import { expect, test } from "vitest";
import { frame, Parser } from "../../src/debug/framing.ts";

const request = (seq) => ({ seq, type: "request", command: "évaluate" });

function parse(pieces) {
  const parser = new Parser(1000);
  return pieces.flatMap((piece) => [...parser.take(Buffer.from(piece))]);
}

test("messages are the same wherever the bytes are cut, and a fault costs only its own", () => {
  const bytes = Buffer.concat([
    frame(request(1)),
    Buffer.from("not a header\r\n"),
    Buffer.from("Content-Length: 0\r\n\r\nContent-Length: 1001\r\n\r\n"),
    frame(request(2)),
    Buffer.from("Content-Type: application/json\r\n"),
    frame(request(3)),
    frame({ seq: "4", type: "request", command: "threads" }),
  ]);
  const expected = [
    { message: request(1) },
    { fault: "a message must begin with Content-Length" },
    { fault: "a message must be JSON" },
    { fault: "a message may have at most 1000 bytes" },
    { message: request(2) },
    { message: request(3) },
    { fault: "a request needs a seq, a type and a command" },
  ];
  for (let cut = 0; cut < bytes.length; cut++)
    expect(parse([bytes.subarray(0, cut), bytes.subarray(cut)]), `at ${cut}`).toEqual(expected);
  expect(parse(Array.from(bytes, (byte) => [byte]))).toEqual(expected);
});

test.each([
  "Content-Length: -1\r\n\r\n",
  "Content-Length: 1e2\r\n\r\n",
  "\r\n\r\n",
  "x".repeat(2000),
])("wrong headers are refused (%#)", (text) =>
  expect(parse([text])).toEqual([{ fault: "a message must begin with Content-Length" }]),
);
