import { Random } from "./random.mjs";

class Vector {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y);
  }

  minus(other) {
    return new Vector(this.x - other.x, this.y - other.y);
  }

  times(scale) {
    return new Vector(this.x * scale, this.y * scale);
  }

  length() {
    return Math.sqrt(this.x * this.x + this.y * this.y);
  }

  limited(limit) {
    const length = this.length();
    return length > limit ? this.times(limit / length) : this;
  }
}

const SIGHT = 10;
const WORLD = 120;
const ZERO = new Vector(0, 0);

function cellOf(position, dx, dy) {
  return (Math.floor(position.x / SIGHT) + dx) * 1000 + Math.floor(position.y / SIGHT) + dy;
}

function steer(boid, cells) {
  let centre = ZERO;
  let heading = ZERO;
  let avoidance = ZERO;
  let seen = 0;
  for (let dx = -1; dx <= 1; dx++) {
    for (let dy = -1; dy <= 1; dy++) {
      for (const other of cells.get(cellOf(boid.position, dx, dy)) ?? []) {
        const offset = other.position.minus(boid.position);
        const distance = offset.length();
        if (other === boid || distance >= SIGHT) continue;
        centre = centre.plus(offset);
        heading = heading.plus(other.velocity);
        seen++;
        if (distance < 3) avoidance = avoidance.minus(offset);
      }
    }
  }
  if (seen > 0) {
    const pull = centre.times(0.02).plus(heading.times(0.1));
    boid.velocity = boid.velocity
      .plus(pull.times(1 / seen))
      .plus(avoidance.times(0.2))
      .limited(2);
  }
  return seen;
}

export function main() {
  const random = new Random(4);
  const boids = Array.from({ length: 200 }, () => ({
    position: new Vector(random.next() * WORLD, random.next() * WORLD),
    velocity: new Vector(random.next() - 0.5, random.next() - 0.5),
  }));
  let sightings = 0;
  for (let frame = 0; frame < 30; frame++) {
    const cells = new Map();
    for (const boid of boids) {
      const key = cellOf(boid.position, 0, 0);
      if (!cells.has(key)) cells.set(key, []);
      cells.get(key).push(boid);
    }
    for (const boid of boids) sightings += steer(boid, cells);
    for (const boid of boids) boid.position = boid.position.plus(boid.velocity);
  }
  console.log(`${sightings} sightings, the first boid at ${boids[0].position.x.toFixed(3)}`);
}
