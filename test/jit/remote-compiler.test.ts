import { beforeEach, expect, test, vi } from "vitest";
import { RemoteCompiler } from "../../src/jit/remote-compiler.ts";
import { serve } from "../../src/jit/serve.ts";

const BATCH = { units: [{}] };
const RESULT = { units: [{ guards: [] }] };

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  return () => vi.useRealTimers();
});

/** A compiler whose threads are all this one. */
function start({ startDelayMs, load = () => ({ compileBatch: () => RESULT }) } = {}) {
  const threads = [];
  const compiler = new RemoteCompiler((idleMs) => {
    const thread = { isAlive: true, reports: [] };
    const close = () => (thread.isAlive = false);
    threads.push(thread);
    const listen = (onBatch) => (thread.onBatch = onBatch);
    serve({ load, listen, send: (report) => thread.reports.push(report), close }, idleMs);
    return {
      send: (batch) => thread.isAlive && thread.onBatch(batch),
      receive: () => thread.reports.shift(),
      close,
    };
  }, startDelayMs);
  async function settle() {
    for (let turn = 0; turn < 4; turn++) {
      compiler.poll();
      await vi.advanceTimersByTimeAsync(1);
    }
  }
  return { compiler, threads, settle };
}

test("a paced compiler starts its thread between calls, unless it has been closed by then", () => {
  const [open, closed] = [start({ startDelayMs: 17 }), start({ startDelayMs: 17 })];
  expect([open.compiler.isReady(), closed.compiler.isReady()]).toEqual([false, false]);
  closed.compiler.close();
  expect(open.threads).toHaveLength(0);
  vi.advanceTimersByTime(1);
  expect([open.threads.length, closed.threads.length]).toEqual([1, 0]);
});

test("it starts within a call that goes on for long", () => {
  const { compiler, threads } = start({ startDelayMs: 17 });
  compiler.isReady();
  vi.spyOn(performance, "now").mockReturnValueOnce(performance.now() + 17);
  compiler.isReady();
  vi.advanceTimersByTime(1);
  expect(threads).toHaveLength(1);
});

test("an idle thread ends by itself, and a batch that just misses it goes to the next", async () => {
  const { compiler, threads, settle } = start();
  const onDone = vi.fn();
  compiler.isReady();
  await settle();
  await vi.advanceTimersByTimeAsync(5000);
  expect(threads[0].isAlive).toBe(false);

  expect(compiler.isReady()).toBe(true);
  compiler.submit(BATCH, onDone);
  await settle();
  await settle();
  expect(onDone.mock.calls).toEqual([[RESULT]]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(threads.map(({ isAlive }) => isAlive)).toEqual([false, true]);
  await vi.advanceTimersByTimeAsync(5000);
  await settle();
  expect([threads.length, compiler.thread]).toEqual([2, "stopped"]);
});

test("a batch that was sent before the pipeline failed to load is refused", async () => {
  const { compiler, settle } = start({ load: () => Promise.reject(new Error("no file")) });
  const onDone = vi.fn();
  compiler.isReady();
  compiler.poll();
  compiler.submit(BATCH, onDone);
  await settle();
  const refusal = "the compiler failed to load: no file";
  expect(onDone.mock.calls).toMatchObject([[{ units: [{ refusal }] }]]);
  expect([compiler.isReady(), compiler.failure]).toEqual([false, refusal]);
});

test("a large batch goes to the thread a piece at a time, and its result comes back so", async () => {
  const many = (make) => Array.from({ length: 250 }, (_, index) => make(index));
  const proto = { constants: many((value) => ({ kind: "number", value })) };
  const profile = { proto, sites: new Map(many((pc) => [pc, {}])), constants: many(() => ({})) };
  const batch = { units: [{ protos: [profile] }], travelsInPieces: true };
  const result = { units: [{ guards: many((pc) => ({ pc })) }, { refusal: "no" }] };
  const compileBatch = vi.fn(() => result);
  const { compiler, settle } = start({ load: () => ({ compileBatch }) });
  const onDone = vi.fn();
  compiler.isReady();
  await settle();
  compiler.submit(batch, onDone);
  await settle();
  expect(compileBatch).not.toHaveBeenCalled();
  for (let round = 0; round < 3; round++) await settle();
  expect(compileBatch.mock.calls).toEqual([[batch]]);
  expect(onDone.mock.calls).toEqual([[result]]);
});
