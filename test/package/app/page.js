import * as job from "./job.js";

globalThis.job = job;
