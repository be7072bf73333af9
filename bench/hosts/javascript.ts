import { pathToFileURL } from "node:url";
import { END_OF_REPLY, factLine, Request } from "../harness/protocol.ts";
import type { Host } from "./main.ts";

/** Stands in for `driver.luau`, for a module that exports `main`. */
export function openJavaScript(): Host {
  let main: () => void;
  let seconds = 0;
  function runSince(started: number): void {
    main();
    seconds = (performance.now() - started) / 1000;
  }
  return {
    async runFile(path) {
      const started = performance.now();
      ({ main } = await import(pathToFileURL(path).href));
      runSince(started);
    },
    runLine(line) {
      if (line === Request.nextRun) runSince(performance.now());
      process.stdout.write(line === Request.endReply ? END_OF_REPLY : factLine({ seconds }));
    },
  };
}
