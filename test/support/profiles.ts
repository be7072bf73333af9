import { expect } from "vitest";

/** Holds a profile to what viewers count on, and gives it as they would read it. */
export function checkProfile(original) {
  const profile = JSON.parse(JSON.stringify(original));
  const { nodes, samples, timeDeltas, startTime, endTime } = profile;
  const ids = nodes.map(({ id }) => id);
  expect(nodes[0].callFrame.functionName).toBe("(root)");
  expect(nodes.flatMap(({ children }) => children).sort()).toEqual(ids.slice(1).sort());
  expect(ids).toEqual(expect.arrayContaining([...new Set(samples)]));
  expect(timeDeltas.length).toBe(samples.length);
  expect(timeDeltas.every((delta) => Number.isInteger(delta) && delta >= 0)).toBe(true);
  expect(timeDeltas.reduce((sum, delta) => sum + delta, startTime)).toBe(endTime);
  return profile;
}

/** The samples of each stack that has any, under names such as "outer > inner". */
export function hitsByStack({ nodes }) {
  const hits = {};
  const visit = (id, callers) => {
    const { callFrame, hitCount, children } = nodes.find((node) => node.id === id);
    const stack = [...callers, callFrame.functionName];
    const key = stack.slice(1).join(" > ");
    if (hitCount > 0) hits[key] = (hits[key] ?? 0) + hitCount;
    for (const child of children) visit(child, stack);
  };
  visit(nodes[0].id, []);
  return hits;
}
