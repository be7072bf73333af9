/** The title of the tests for a row of the table in `docs/hosts.md`. `hosts.test.ts` looks for these calls. */
export const host = (row) => `host: ${row}`;
