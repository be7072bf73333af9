import { recall, remember } from "./drafts.ts";
import { BYTECODE, Editor, Listing, WEBASSEMBLY } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { Race } from "./race.ts";
import type { Progress } from "./runner.ts";
import { connectTabs } from "./tabs.ts";

const LAST_EXAMPLE = "last example";

function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const examples = element<HTMLSelectElement>("examples");
const stopButton = element<HTMLButtonElement>("stop");
const resetButton = element("reset");
const printed = element("printed");
const failure = element("failure");
const editor = new Editor(element("editor"), saveDraft);
const bytecode = new Listing(element("bytecode"), "Bytecode listing", BYTECODE);
const wasm = new Listing(element("wasm"), "WebAssembly listing", WEBASSEMBLY);
const race = new Race(element("race"));
const showPanel = connectTabs(element("tabs"));

/** Kept between runs, and with it the compiler that it has loaded. */
let runner: Worker | undefined;
let isRunning = false;

function setRunning(value: boolean): void {
  isRunning = value;
  stopButton.disabled = !value;
  element("results").setAttribute("aria-busy", String(value));
}

function run(): void {
  stop();
  editor.clearError();
  printed.textContent = failure.textContent = "";
  bytecode.show("");
  wasm.show("");
  race.reset();
  setRunning(true);
  (runner ??= startRunner()).postMessage(editor.text);
}

function stop(): void {
  if (!isRunning) return;
  discardRunner();
  race.say("Stopped", "");
  setRunning(false);
}

function startRunner(): Worker {
  const worker = new Worker(new URL("./runner.ts", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Progress>) => worker === runner && show(data);
  worker.onerror = ({ message }) => {
    discardRunner();
    show({ kind: "failed", message: message || "The worker that runs scripts did not start." });
  };
  return worker;
}

function discardRunner(): void {
  runner?.terminate();
  runner = undefined;
}

function show(progress: Progress): void {
  switch (progress.kind) {
    case "bytecode":
      return bytecode.show(progress.text);
    case "output":
      return printed.append(progress.text);
    case "started":
      return race.start(progress.lane);
    case "timed":
      return race.record(progress.lane, progress.milliseconds);
    case "finished":
      wasm.show(progress.wasm || ";; Nothing was compiled.");
      race.finish(progress.stats, progress.agrees);
      return setRunning(false);
    case "failed":
      failure.textContent = progress.message;
      if (progress.line !== undefined) editor.markError(progress.line, progress.message);
      race.say("The script failed", "");
      showPanel("output");
      failure.scrollIntoView({ block: "nearest" });
      return setRunning(false);
  }
}

function isEdited(): boolean {
  return editor.text !== EXAMPLES.get(examples.value);
}

function saveDraft(): void {
  remember(examples.value, editor.text);
  resetButton.hidden = !isEdited();
}

function openExample(): void {
  remember(LAST_EXAMPLE, examples.value);
  editor.open(recall(examples.value) ?? EXAMPLES.get(examples.value)!);
  resetButton.hidden = !isEdited();
  run();
}

examples.append(...[...EXAMPLES.keys()].map((title) => new Option(title)));
const lastExample = recall(LAST_EXAMPLE) ?? "";
if (EXAMPLES.has(lastExample)) examples.value = lastExample;

examples.addEventListener("change", openExample);
element("run").addEventListener("click", run);
stopButton.addEventListener("click", stop);
resetButton.addEventListener("click", () => (editor.text = EXAMPLES.get(examples.value)!));
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    // The editor would make a new line of it.
    event.preventDefault();
    event.stopPropagation();
    run();
  },
  { capture: true },
);
openExample();
