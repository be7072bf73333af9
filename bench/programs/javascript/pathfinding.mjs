import { Random } from "./random.mjs";

class Heap {
  constructor(precedes) {
    this.items = [];
    this.precedes = precedes;
  }

  push(item) {
    const { items } = this;
    let index = items.length;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (!this.precedes(item, items[parent])) break;
      items[index] = items[parent];
      index = parent;
    }
    items[index] = item;
  }

  pop() {
    const { items } = this;
    const top = items[0];
    const item = items.pop();
    let index = 0;
    for (let child = 1; child < items.length; child = index * 2 + 1) {
      if (child + 1 < items.length && this.precedes(items[child + 1], items[child])) child++;
      if (!this.precedes(items[child], item)) break;
      items[index] = items[child];
      index = child;
    }
    if (items.length > 0) items[index] = item;
    return top;
  }
}

const SIZE = 64;
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

function distance(a, b) {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}

function findPath(map, start, goal) {
  const open = new Heap((a, b) => a.estimate < b.estimate);
  const costs = new Map([[start, 0]]);
  const cameFrom = new Map();
  const closed = new Set();
  open.push({ tile: start, estimate: distance(start, goal) });
  while (open.items.length > 0) {
    const { tile } = open.pop();
    if (tile === goal) {
      const path = [];
      for (let step = tile; step; step = cameFrom.get(step)) path.unshift(step);
      return { path, cost: costs.get(goal) };
    }
    if (closed.has(tile)) continue;
    closed.add(tile);
    for (const direction of DIRECTIONS) {
      const neighbour = map[tile.y + direction[1]]?.[tile.x + direction[0]];
      if (!neighbour || neighbour.wall) continue;
      const cost = costs.get(tile) + neighbour.cost;
      if (cost >= (costs.get(neighbour) ?? Infinity)) continue;
      costs.set(neighbour, cost);
      cameFrom.set(neighbour, tile);
      open.push({ tile: neighbour, estimate: cost + distance(neighbour, goal) });
    }
  }
  return undefined;
}

export function main() {
  const random = new Random(2);
  const map = Array.from({ length: SIZE }, (_, y) =>
    Array.from({ length: SIZE }, (_, x) => ({
      x,
      y,
      wall: random.next() < 0.2,
      cost: 1 + random.below(3),
    })),
  );
  const randomTile = () => map[random.below(SIZE)][random.below(SIZE)];
  const routes = Array.from({ length: 16 }, () => findPath(map, randomTile(), randomTile())).filter(
    Boolean,
  );
  const steps = routes.reduce((sum, { path }) => sum + path.length, 0);
  const total = routes.reduce((sum, { cost }) => sum + cost, 0);
  console.log(`${routes.length} paths, ${steps} steps, cost ${total}`);
}
