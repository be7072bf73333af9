// The entry of the process that `file-backlog.ts` starts: `node cache-filler.cjs FOLDER MAX_BYTES`.

import { constants, setPriority } from "node:os";
import { fulfil } from "../../jit/stored/backlog.ts";
import { attempt } from "../../jit/attempt.ts";
import { loadPipeline } from "../load-pipeline.ts";
import { FolderCache } from "./file-cache.ts";

const [folder, maxBytes] = process.argv.slice(2);
attempt(() => setPriority(constants.priority.PRIORITY_LOW));
const cache = new FolderCache(folder!, Number(maxBytes));
const pipeline = loadPipeline(require, __dirname);
cache.backlog.drain((order) => fulfil(order, pipeline, cache));
