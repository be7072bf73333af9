/** Set by `npm run test:thorough`. */
export const IS_THOROUGH = Boolean(process.env.LUAU_THOROUGH);
const STRIDE = 7;

/** A few of a long list of slow cases, unless the run is thorough. */
export function sampleOf(cases) {
  return IS_THOROUGH ? cases : cases.filter((_, index) => index % STRIDE === 0);
}
