import fibonacci from "./examples/fibonacci.luau?raw";
import life from "./examples/life.luau?raw";
import mandelbrot from "./examples/mandelbrot.luau?raw";
import particles from "./examples/particles.luau?raw";
import runaway from "./examples/runaway.luau?raw";
import surprise from "./examples/surprise.luau?raw";
import tasks from "./examples/tasks.luau?raw";

/** Sources by title. */
export const EXAMPLES: ReadonlyMap<string, string> = new Map([
  ["Mandelbrot set", mandelbrot],
  ["Bouncing particles", particles],
  ["Game of Life", life],
  ["Fibonacci", fibonacci],
  ["A change of type", surprise],
  ["Tasks", tasks],
  ["Runaway loop", runaway],
  ["Scratch pad", 'print("Hello!")\n'],
]);
