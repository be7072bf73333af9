// The session of `luau-jit debug`, on standard input and output. It runs a script in this very process, or
// passes the client on to a host.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { attempt } from "../jit/attempt.ts";
import { Fields, messageOf, Refusal } from "./fields.ts";
import { frame } from "./framing.ts";
import { DEFAULT_ENDPOINT, MAX_PORT, type Endpoint, type Incoming } from "./mail.ts";
import { Mailbox } from "./mailbox.ts";
import { Relay } from "./relay.ts";
import { Session } from "./session.ts";
import { Step } from "./stepping.ts";
import { Target } from "./target.ts";
import type { Tools } from "./tools.ts";

/** What a `launch` request asks of the command. */
export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  /** Options of the command. */
  readonly runtimeArgs: readonly string[];
  readonly cwd: string | undefined;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly isDebugged: boolean;
}

/** What a script that has been launched gets from the session. */
export interface Stage {
  /** For its VM, before that runs anything. */
  attach(vm: object): void;
  /** For just before the script itself starts. */
  enter(): void;
  write(stream: "stdout" | "stderr", bytes: Uint8Array): void;
}

export interface Command {
  /** To the client. */
  write(bytes: Uint8Array): void;
  /** Checks a request, and gives what runs the script to its exit code. @throws what is wrong with it. */
  prepare(launch: Launch): (stage: Stage) => Promise<number>;
}

export class Adapter {
  readonly #tools: Tools;
  readonly #command: Command;
  readonly #mailbox: Mailbox;
  readonly #session: Session;
  /** Until there has been a `launch` or an `attach`. */
  #history: DebugProtocol.Request[] | undefined = [];
  #relay: Relay | undefined = undefined;
  #start: (() => Promise<void>) | undefined = undefined;
  #isConfigured = false;
  #isLeaving = false;
  /** The client has left the script to run on. */
  #isAlone = false;
  #hasStarted = false;
  #hasEnded = false;

  constructor(tools: Tools, command: Command) {
    this.#tools = tools;
    this.#command = command;
    this.#mailbox = new Mailbox(undefined, (mail) => this.#take(mail));
    this.#session = new Session({
      tools,
      root: undefined,
      isLaunched: true,
      send: (message) => this.#send(message),
      waitUntil: (isDone) => this.#mailbox.waitUntil(isDone),
      handlers: {
        launch: (args) => this.#launch(args),
        attach: (args) => void this.#endpointIn(args),
        configurationDone: () => ((this.#isConfigured = true), this.#startIfReady()),
        terminate: () => this.#session.afterResponse(() => this.#end()),
        disconnect: (args) => this.#disconnect(args),
      },
    });
  }

  #send(message: object): void {
    try {
      this.#command.write(frame(message));
    } catch {
      process.exit();
    }
  }

  #take(mail: Incoming): void {
    if (mail.kind === "read") {
      const { parsed } = mail;
      if ("fault" in parsed)
        this.#session.log(`A message has been ignored, since ${parsed.fault}.`);
      else if (parsed.message.type === "request")
        this.#serve(parsed.message as DebugProtocol.Request);
    } else if (!this.#isAlone) {
      if (mail.kind === "failed") this.#session.log(`Cannot read standard input: ${mail.reason}`);
      process.exit(mail.kind === "failed" ? 1 : 0);
    }
  }

  #serve(request: DebugProtocol.Request): void {
    const endpoint =
      request.command === "attach" &&
      attempt(() => this.#endpointIn(new Fields(request.arguments, "arguments")));
    if (endpoint) {
      const send = (message: object): void => this.#session.send(message);
      this.#relay = new Relay(endpoint, this.#history!, send, () => {
        if (this.#isLeaving) process.exit();
        this.#relay = undefined;
      });
      this.#history = undefined;
    }
    this.#isLeaving ||= request.command === "disconnect";
    if (this.#relay) return this.#relay.forward(request);
    this.#history?.push(request);
    this.#session.handle(request);
  }

  #checkUnused(): void {
    if (!this.#history) throw new Refusal("a session can launch or attach only once");
  }

  #endpointIn(args: Fields): Endpoint {
    this.#checkUnused();
    const port = args.optionalInteger("port") ?? DEFAULT_ENDPOINT.port;
    if (port < 1 || port > MAX_PORT) throw new Refusal(`port must be from 1 to ${MAX_PORT}`);
    return { host: args.optionalText("host") ?? DEFAULT_ENDPOINT.host, port };
  }

  #launch(args: Fields): void {
    this.#checkUnused();
    const session = this.#session;
    const variables = args.object("env");
    const isDebugged = !args.flag("noDebug");
    const stopsOnEntry = args.flag("stopOnEntry");
    const run = this.#command.prepare({
      program: args.text("program"),
      args: args.texts("args"),
      runtimeArgs: args.texts("runtimeArgs"),
      cwd: args.optionalText("cwd"),
      env: Object.fromEntries(variables.names.map((name) => [name, variables.optionalText(name)])),
      isDebugged,
    });
    this.#history = undefined;

    let target: Target | undefined;
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    const stage: Stage = {
      attach: (vm) => {
        // Even a script that is not debugged has to hear that it is to end.
        target = new Target(this.#tools.runtimeOf(vm), this.#tools, "main", () =>
          this.#mailbox.poll(),
        );
        if (isDebugged && !this.#isAlone) session.add(target);
      },
      enter: () => isDebugged && stopsOnEntry && target!.setStep(new Step(target!, "entry")),
      write(category, bytes) {
        const output = decoders[category].decode(bytes, { stream: true });
        if (output) session.emit("output", { category, output });
      },
    };
    this.#start = async () => {
      const exitCode = await run(stage).catch((thrown: unknown) => {
        session.emit("output", { category: "stderr", output: `${messageOf(thrown)}\n` });
        return 1;
      });
      if (this.#isAlone) process.exit(exitCode);
      session.emit("exited", { exitCode });
      this.#end();
    };
    this.#startIfReady();
  }

  #startIfReady(): void {
    if (!this.#start || !this.#isConfigured || this.#hasStarted) return;
    this.#hasStarted = true;
    setImmediate(this.#start);
  }

  /** It never goes back to the script, but answers the client until that leaves. */
  #end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#session.detach();
    this.#session.emit("terminated");
    this.#mailbox.waitUntil(() => false);
  }

  #disconnect(args: Fields): void {
    const isRunning = this.#hasStarted && !this.#hasEnded;
    this.#isAlone = isRunning && !args.flag("terminateDebuggee", true);
    this.#session.afterResponse(() => (this.#isAlone ? this.#session.end() : process.exit()));
  }
}
