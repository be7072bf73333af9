// The front end is tuned for a process's first few thousand lines, which run in V8's baseline code.

import binaryen from "assemblyscript/binaryen";
import { SourceTransform } from "./core-transform.mjs";

/** In expressions: about an accessor's worth. */
const MAX_INLINED_SIZE = 25;

export class FrontEndTransform extends SourceTransform {
  /**
   * V8 takes a function for hot once its size times its calls passes a budget, and optimises all of it
   * on threads that compete with the script. Functions merged by inlining pass that budget early, and
   * optimising them costs several times what the whole compilation does.
   */
  afterCompile(module) {
    super.afterCompile(module);
    for (let index = 0; index < module.getNumFunctions(); index++) {
      const { name, body } = binaryen.getFunctionInfo(module.getFunctionByIndex(index));
      if (body && sizeOf(body) > MAX_INLINED_SIZE) this.keepOutOfLine(module, name);
    }
  }
}

function sizeOf(expression) {
  return binaryen.emitText(expression).split("(").length;
}
