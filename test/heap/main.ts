// Tries the heap with every script of the suite, and with the host's own operations.
//
//     npm run heap -- [stress] [fail] [--tier off|eager|warm] [--only PATTERN]

import { parseArgs } from "node:util";
import { failAllocations } from "./fail-allocations.ts";
import { SCENARIOS } from "./scenarios.ts";
import { stressCollector } from "./stress.ts";

const TRIALS = { stress: stressCollector, fail: failAllocations };
const TIERS = {
  off: { mode: "off" },
  eager: { mode: "all", threshold: 0 },
  warm: { mode: "all", threshold: 1 },
};

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tier: { type: "string", multiple: true, default: Object.keys(TIERS) },
    only: { type: "string", default: "" },
  },
});
const scenarios = SCENARIOS.filter(({ name }) => new RegExp(options.only).test(name));
if (scenarios.length === 0) throw new Error(`no scenario's name matches ${options.only}`);

for (const trial of positionals.length > 0 ? positionals : Object.keys(TRIALS)) {
  if (!Object.hasOwn(TRIALS, trial)) throw new Error(`there is no trial "${trial}"`);
  for (const tier of options.tier) {
    if (!Object.hasOwn(TIERS, tier)) throw new Error(`there is no tier "${tier}"`);
    const totals = { scenarios: scenarios.length, runs: 0, faults: 0 };
    const sites = new Set();
    for (const scenario of scenarios) {
      // Each scenario comes to a site in another state, so none is skipped.
      const { runs, faults } = await TRIALS[trial](scenario, TIERS[tier], (site) =>
        sites.add(site),
      );
      totals.runs += runs;
      totals.faults += faults.length;
      if (faults.length > 0) console.log(`${faults.length} faults, the first:`, faults[0]);
    }
    console.log(trial, tier, JSON.stringify({ ...totals, sites: sites.size || undefined }));
    if (totals.faults > 0) process.exitCode = 1;
  }
}
