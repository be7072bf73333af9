// Reads what clients send, on a thread of its own: the VMs' thread may be in a script's loop, or stopped.

import { createReadStream, fstatSync } from "node:fs";
import { createServer, Socket, type AddressInfo } from "node:net";
import type { Readable } from "node:stream";
import { isatty, ReadStream } from "node:tty";
import { workerData } from "node:worker_threads";
import { frame, Parser } from "./framing.ts";
import { Signal, type Endpoint, type Incoming, type Outgoing, type WorkerData } from "./mail.ts";

const STDIN = 0;
/** A client that lets this much pile up is not reading. */
const MAX_UNSENT_BYTES = 64 * 2 ** 20;
/** So that a client which has lost its network does not leave a game stopped for good. */
const KEEP_ALIVE_MS = 5000;

const { port, signals, endpoint } = workerData as WorkerData;
let connectionCount = 0;

function raise(signal: Signal): void {
  Atomics.store(signals, signal, 1);
  Atomics.notify(signals, signal);
}

function post(mail: Incoming): void {
  port.postMessage(mail);
  raise(Signal.HasMail);
}

function read(stream: Readable): number {
  const connection = ++connectionCount;
  const parser = new Parser();
  stream.on("data", (bytes: Buffer) => {
    for (const parsed of parser.take(bytes)) post({ kind: "read", connection, parsed });
  });
  stream.on("error", () => stream.destroy());
  stream.on("close", () => post({ kind: "closed", connection }));
  return connection;
}

function openStandardInput(): Readable {
  if (isatty(STDIN)) return new ReadStream(STDIN);
  const stats = fstatSync(STDIN);
  // A read of a pipe as a file would keep the process from ending.
  if (stats.isFile() || stats.isCharacterDevice()) return createReadStream("", { fd: STDIN });
  return new Socket({ fd: STDIN, readable: true, writable: false });
}

function listen({ host, port: number }: Endpoint): void {
  const sockets = new Map<number, Socket>();
  const settings = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
  const server = createServer(settings, (socket) => {
    const connection = read(socket);
    sockets.set(connection, socket);
    socket.on("close", () => sockets.delete(connection));
  });
  server.on(
    "error",
    ({ message }) => server.listening || post({ kind: "failed", reason: message }),
  );
  server.listen(number, host, () =>
    post({ kind: "listening", port: (server.address() as AddressInfo).port }),
  );

  port.on("message", (mail: Outgoing) => {
    if (mail.kind === "end") {
      for (const socket of sockets.values()) socket.destroySoon();
      return server.close(() => raise(Signal.HasClosed));
    }
    const socket = sockets.get(mail.connection);
    if (mail.kind === "close") return socket?.destroySoon();
    if (socket && socket.writableLength > MAX_UNSENT_BYTES) return socket.destroy();
    if (socket?.writable) socket.write(frame(mail.message));
  });
}

process.on("uncaughtException", ({ message }) => post({ kind: "failed", reason: message }));
if (endpoint) listen(endpoint);
else read(openStandardInput());
