import type { Address, Core } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { jumpTarget } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Site, Tag } from "../../abi/tags.ts";
import { BACK_EDGES } from "../../jit/tiering/install.ts";
import type { LoadedProto } from "../../jit/registry.ts";
import type { Tiering } from "../../jit/tiering/tiering.ts";
import type { Protos } from "../loading/protos.ts";
import type { CallNode, CallTree, Label } from "./call-tree.ts";

/** What a profiler looks at of a machine. */
export interface Profiled {
  readonly core: Core;
  readonly heap: Heap;
  readonly protos: Protos;
  readonly tiering: Tiering;
}

export interface Position {
  readonly node: CallNode;
  readonly line: number;
}

/** Of a deeper stack only the innermost frames are kept, as in V8's profiles. */
const MAX_FRAMES = 255;

/** Finds the place in a call tree that a VM's frames stand for. */
export class StackReader {
  readonly #machine: Profiled;
  readonly #tree: CallTree;
  readonly #labels = new WeakMap<LoadedProto, { interpreted: Label; compiled: Label }>();

  constructor(machine: Profiled, tree: CallTree) {
    this.#machine = machine;
    this.#tree = tree;
  }

  /** Undefined if nothing is running. */
  read(site: Site, callee: Address): Position | undefined {
    const { core, heap, protos, tiering } = this.#machine;
    const tree = this.#tree;
    const frames = this.#frames();
    let node = tree.root;
    let line = 0;
    for (let level = frames.length - 1; level >= 0; level--) {
      const frame = frames[level]!;
      const code = this.#codeIn(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
      if (heap.get(Layout.Code.kind, code) === Tag.Proto) {
        const loaded = protos.get(code)!;
        const isKnown =
          level === 0 && (site === Site.CompiledLoop || site === Site.InterpretedLoop);
        const isCompiled = isKnown ? site === Site.CompiledLoop : this.#hasCode(loaded, frame);
        node = tree.child(node, this.#labelOf(loaded, isCompiled));
        line = core.frameLine(frame);
      } else {
        // It has no source, so it is listed at the line that calls it.
        node = tree.child(node, tree.label(this.#builtinName(code), node.label.chunk, line));
      }
    }
    const loaded = site === Site.Call ? protos.get(this.#codeIn(callee)) : undefined;
    if (loaded) {
      node = tree.child(node, this.#labelOf(loaded, tiering.hasCode(loaded)));
      line = node.label.line;
    }
    return node === tree.root ? undefined : { node, line };
  }

  /** Innermost first, and on through the threads that have resumed the running one. */
  #frames(): Address[] {
    const { heap } = this.#machine;
    const frames: Address[] = [];
    let thread = heap.state(Layout.State.thread);
    let frame = heap.state(Layout.State.frame);
    while (frames.length < MAX_FRAMES) {
      if (frame > heap.get(Layout.Thread.frames, thread)) {
        frames.push(frame);
        frame -= SIZE_OF.Frame;
      } else {
        thread = heap.get(Layout.Thread.resumer, thread);
        if (thread === 0) break;
        frame = heap.get(Layout.Thread.frame, thread);
      }
    }
    return frames;
  }

  #codeIn(slot: Address): Address {
    const { heap } = this.#machine;
    return heap.get(Layout.Closure.code, heap.objectOf(slot));
  }

  /** A frame does not say which tier it is in, so this goes by the code that there is for its place. */
  #hasCode(loaded: LoadedProto, frame: Address): boolean {
    const { heap, tiering } = this.#machine;
    if (!tiering.isHot(loaded)) return false;
    if (tiering.hasCode(loaded)) return true;
    const first = heap.get(Layout.Proto.instructions, loaded.address);
    const pc = (heap.get(Layout.Frame.pc, frame) - first) / SIZE_OF.Instruction;
    return loaded.instructions.some((edge) => {
      const header = edge.pc >= pc && BACK_EDGES.has(edge.op) ? jumpTarget(edge)! : Infinity;
      return header <= pc && tiering.hasCode(loaded, header);
    });
  }

  #labelOf(loaded: LoadedProto, isCompiled: boolean): Label {
    let labels = this.#labels.get(loaded);
    if (!labels) {
      const { heap } = this.#machine;
      const chunk = heap.stringText(heap.get(Layout.Proto.chunkName, loaded.address));
      const label = (tier: string): Label =>
        this.#tree.label(`${loaded.name} [${tier}]`, chunk, Math.max(loaded.proto.lineDefined, 1));
      labels = { interpreted: label("interpreted"), compiled: label("compiled") };
      this.#labels.set(loaded, labels);
    }
    return isCompiled ? labels.compiled : labels.interpreted;
  }

  #builtinName(builtin: Address): string {
    const { heap } = this.#machine;
    const name = heap.get(Layout.Code.name, builtin);
    const kind = heap.get(Layout.Builtin.hostId, builtin) === 0 ? "builtin" : "host";
    return `${name === 0 ? "(anonymous)" : heap.stringText(name)} [${kind}]`;
  }
}
