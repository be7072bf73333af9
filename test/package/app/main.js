import { report } from "./server-job.js";

void report().then((outcome) => console.log(JSON.stringify(outcome)));
