// Lets one client at a time attach to a host's VMs, over TCP.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { Refusal, type Fields } from "./fields.ts";
import type { Endpoint, Incoming } from "./mail.ts";
import { Mailbox } from "./mailbox.ts";
import { Session } from "./session.ts";
import { Target } from "./target.ts";
import type { Tools } from "./tools.ts";

export interface ServerOptions extends Endpoint {
  readonly root: string | undefined;
  readonly waits: boolean;
}

interface Connection {
  readonly number: number;
  readonly session: Session;
  isAttached: boolean;
  isConfigured: boolean;
}

export class Server {
  port = 0;
  /** Settled once it listens, or if it `waits`, once a client has set its breakpoints. */
  readonly ready: Promise<void>;
  readonly #tools: Tools;
  readonly #options: ServerOptions;
  readonly #mailbox: Mailbox;
  /** A VM keeps its own alive. */
  #targets: WeakRef<Target>[] = [];
  #vmCount = 0;
  #connection: Connection | undefined = undefined;
  /** What was on its way from a connection when that was closed is ignored. */
  readonly #dropped = new Set<number>();
  #settle!: (failure?: Error) => void;
  #isClosed = false;
  readonly #closeAtExit = (): void => this.close();

  constructor(tools: Tools, options: ServerOptions) {
    this.#tools = tools;
    this.#options = options;
    this.ready = new Promise((resolve, reject) => {
      this.#settle = (failure) => (this.#mailbox.unref(), failure ? reject(failure) : resolve());
    });
    this.#mailbox = new Mailbox({ host: options.host, port: options.port }, (mail) =>
      this.#take(mail),
    );
    process.on("exit", this.#closeAtExit);
  }

  add(vm: object, name = `VM ${this.#vmCount + 1}`): void {
    if (this.#isClosed) throw new Error("the debug server has been closed");
    const runtime = this.#tools.runtimeOf(vm);
    const targets = this.#liveTargets();
    if (targets.some((target) => target.runtime === runtime)) return;
    const target = new Target(runtime, this.#tools, name, () => this.#mailbox.poll());
    this.#vmCount++;
    this.#targets = [...targets, target].map((live) => new WeakRef(live));
    if (this.#connection?.isAttached) this.#connection.session.add(target);
  }

  close(): void {
    if (this.#isClosed) return;
    this.#connection?.session.emit("terminated");
    this.#drop();
    this.#release();
    this.#mailbox.close();
  }

  #release(): void {
    this.#isClosed = true;
    process.off("exit", this.#closeAtExit);
    for (const target of this.#liveTargets()) target.close();
    this.#targets = [];
  }

  #liveTargets(): Target[] {
    return this.#targets
      .flatMap((reference) => reference.deref() ?? [])
      .filter(({ isOpen }) => isOpen);
  }

  #take(mail: Incoming): void {
    if (this.#isClosed) return;
    if (mail.kind === "listening") {
      this.port = mail.port;
      if (!this.#options.waits) this.#settle();
    } else if (mail.kind === "failed") {
      this.#drop();
      this.#release();
      this.#mailbox.terminate();
      this.#settle(new Error(`cannot listen for a debugger: ${mail.reason}`));
    } else if (mail.kind === "closed") {
      if (mail.connection === this.#connection?.number) this.#drop();
      this.#dropped.delete(mail.connection);
    } else if (this.#dropped.has(mail.connection)) {
      return;
    } else if ("fault" in mail.parsed) {
      this.#refuse(mail.connection, mail.parsed.fault);
    } else if (mail.parsed.message.type === "request") {
      this.#serve(mail.connection, mail.parsed.message as DebugProtocol.Request);
    }
  }

  #serve(number: number, request: DebugProtocol.Request): void {
    this.#connection ??= {
      number,
      session: this.#newSession(number),
      isAttached: false,
      isConfigured: false,
    };
    if (this.#connection.number === number) return this.#connection.session.handle(request);
    const { seq, command } = request;
    const response = {
      seq: 1,
      type: "response",
      request_seq: seq,
      command,
      success: false,
      body: {},
    };
    this.#send(number, { ...response, message: "another debugger is attached" });
    this.#hangUp(number);
  }

  /** Nothing that follows a malformed message can be trusted, and it may not be from a debugger at all. */
  #refuse(number: number, fault: string): void {
    if (number !== this.#connection?.number) return this.#hangUp(number);
    this.#connection.session.log(`The connection is closed, since ${fault}.`);
    this.#drop();
  }

  #drop(): void {
    if (!this.#connection) return;
    this.#connection.session.end();
    this.#hangUp(this.#connection.number);
    this.#connection = undefined;
  }

  #hangUp(connection: number): void {
    this.#dropped.add(connection);
    this.#mailbox.send({ kind: "close", connection });
  }

  #send(connection: number, message: object): void {
    this.#mailbox.send({ kind: "write", connection, message });
  }

  #newSession(number: number): Session {
    const leave = (): void =>
      session.afterResponse(() => {
        session.emit("terminated");
        this.#drop();
      });
    const session: Session = new Session({
      tools: this.#tools,
      root: this.#options.root,
      isLaunched: false,
      send: (message) => this.#send(number, message),
      waitUntil: (isDone) => this.#mailbox.waitUntil(isDone),
      handlers: {
        attach: (args) => this.#attach(args),
        launch() {
          throw new Refusal("this is the port of a host that is running; attach to it");
        },
        configurationDone: () => this.#advance({ isConfigured: true }),
        // A client cannot end the host.
        terminate: leave,
        disconnect: leave,
      },
    });
    return session;
  }

  #attach(args: Fields): void {
    const { session, isAttached } = this.#connection!;
    if (isAttached) throw new Refusal("the session is attached already");
    const root = args.optionalText("root");
    if (root !== undefined) session.files.setRoot(root);
    for (const target of this.#liveTargets()) session.add(target);
    this.#advance({ isAttached: true });
  }

  #advance(progress: Partial<Connection>): void {
    const { isAttached, isConfigured } = Object.assign(this.#connection!, progress);
    if (isAttached && isConfigured) this.#settle();
  }
}
