// Runs scripts in the worker, and shows what it reports.

import { element } from "./dom.ts";
import { BYTECODE, Listing, WEBASSEMBLY, type Editor } from "./editor.ts";
import { FunctionList } from "./function-list.ts";
import { Output } from "./output.ts";
import type { Failure, Progress } from "./progress.ts";
import { Race } from "./race.ts";
import { connectTabs } from "./tabs.ts";

const NO_BYTECODE = "The script did not compile. The Output tab says why.";

export class Results {
  readonly #editor: Editor;
  readonly #output = new Output(element("output"));
  readonly #bytecode = new Listing(element("bytecode"), "Bytecode listing", BYTECODE);
  readonly #functions: FunctionList;
  readonly #race = new Race(element("race"));
  readonly #showPanel = connectTabs(element("tabs"));
  /** Kept between runs, and with it the compiler that it has loaded. */
  #runner: Worker | undefined;
  #isRunning = false;
  #hasBytecode = false;

  constructor(editor: Editor) {
    this.#editor = editor;
    const wasm = new Listing(element("code"), "WebAssembly listing", WEBASSEMBLY);
    this.#functions = new FunctionList(element("functions"), wasm, (line) => editor.showLine(line));
  }

  run(): void {
    this.stop();
    this.#editor.clearErrors();
    this.#output.clear();
    this.#hasBytecode = false;
    this.#showNoCode("The script has not been compiled yet.");
    this.#race.reset();
    this.#setRunning(true);
    (this.#runner ??= this.#startRunner()).postMessage(this.#editor.text);
  }

  stop(): void {
    if (!this.#isRunning) return;
    this.#discardRunner();
    this.#race.say("Stopped", "");
    this.#setRunning(false);
  }

  #setRunning(isRunning: boolean): void {
    this.#isRunning = isRunning;
    element<HTMLButtonElement>("stop").disabled = !isRunning;
    element("results").setAttribute("aria-busy", String(isRunning));
  }

  #startRunner(): Worker {
    const worker = new Worker(new URL("./worker/runner.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => worker === this.#runner && this.#show(data);
    worker.onerror = ({ message }) => {
      this.#discardRunner();
      this.#showError({ message: message || "The worker that runs scripts did not start." });
      this.#show({ kind: "failed" });
    };
    return worker;
  }

  #discardRunner(): void {
    this.#runner?.terminate();
    this.#runner = undefined;
  }

  #show(progress: Progress): void {
    switch (progress.kind) {
      case "bytecode":
        this.#hasBytecode = true;
        this.#bytecode.show(progress.text);
        return this.#functions.addBytecode(progress.text);
      case "wasm":
        return this.#functions.addModule(progress.text);
      case "stats":
        return this.#functions.update(progress.stats, progress.hasRun);
      case "output":
        return this.#output.print(progress.text);
      case "error":
        return this.#showError(progress);
      case "started":
        return this.#race.start(progress.lane);
      case "timed":
        return this.#race.record(progress.lane, progress.milliseconds);
      case "finished":
        this.#race.finish(progress);
        return this.#setRunning(false);
      case "failed":
        if (!this.#hasBytecode) this.#showNoCode(NO_BYTECODE);
        this.#race.say("The script failed", "Only a script that ends without an error is timed.");
        this.#showPanel("output");
        this.#output.showLastError();
        return this.#setRunning(false);
    }
  }

  #showError({ message, line }: Failure): void {
    this.#output.addError(message);
    if (line !== undefined) this.#editor.markError(line, message);
  }

  #showNoCode(note: string): void {
    this.#bytecode.show(`; ${note}`);
    this.#functions.clear(note);
  }
}
