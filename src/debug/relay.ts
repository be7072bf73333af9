// Passes a session on to a host that listens, for a client that can only start a command.

import { connect, type Socket } from "node:net";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { frame, Parser } from "./framing.ts";
import type { Endpoint } from "./mail.ts";

export class Relay {
  readonly #socket: Socket;
  readonly #send: (message: object) => void;
  /** The requests that the host has still to answer, by their numbers. */
  readonly #open = new Map<number, DebugProtocol.Request>();
  #hasTerminated = false;

  /** The host is sent the `answered` requests too, to bring its session to the same state. */
  constructor(
    endpoint: Endpoint,
    answered: readonly DebugProtocol.Request[],
    send: (message: object) => void,
    onEnd: () => void,
  ) {
    const parser = new Parser(Infinity);
    let failure = "the host has closed the connection";
    this.#send = send;
    this.#socket = connect({ ...endpoint, noDelay: true });
    for (const request of answered) this.#socket.write(frame(request));
    this.#socket.on("data", (bytes) => {
      for (const parsed of parser.take(bytes)) {
        if ("fault" in parsed)
          return this.#socket.destroy(new Error("what listens there is no debug server"));
        const { success, message } = parsed.message as DebugProtocol.Response;
        if (success === false && !this.#isAwaited(parsed.message)) failure = message!;
        this.#pass(parsed.message);
      }
    });
    this.#socket.on("error", (error: NodeJS.ErrnoException) => {
      const reason = error.code === "ECONNREFUSED" ? "nothing listens there" : error.message;
      failure = `cannot reach ${endpoint.host}:${endpoint.port}: ${reason}`;
    });
    this.#socket.on("close", () => {
      for (const { seq, command } of this.#open.values())
        send({
          type: "response",
          request_seq: seq,
          command,
          success: false,
          message: failure,
          body: {},
        });
      if (!this.#hasTerminated) send({ type: "event", event: "terminated" });
      onEnd();
    });
  }

  forward(request: DebugProtocol.Request): void {
    this.#open.set(request.seq, request);
    this.#socket.write(frame(request));
  }

  #isAwaited(message: DebugProtocol.ProtocolMessage): boolean {
    return this.#open.has((message as DebugProtocol.Response).request_seq);
  }

  #pass(message: DebugProtocol.ProtocolMessage): void {
    const { event } = message as DebugProtocol.Event;
    const isNews =
      message.type === "response"
        ? this.#open.delete((message as DebugProtocol.Response).request_seq)
        : event !== "initialized";
    this.#hasTerminated ||= event === "terminated";
    if (isNews) this.#send(message);
  }
}
