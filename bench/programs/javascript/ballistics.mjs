const GRAVITY = 9.81;
const DRAG = 0.002;
const STEP = 0.002;

function range(speed, slope) {
  let vx = speed / Math.sqrt(1 + slope * slope);
  let vy = vx * slope;
  let x = 0;
  let y = 0;
  while (y >= 0) {
    const slowing = DRAG * Math.sqrt(vx * vx + vy * vy);
    x += vx * STEP;
    y += vy * STEP;
    vx -= slowing * vx * STEP;
    vy -= (slowing * vy + GRAVITY) * STEP;
  }
  return x;
}

export function main() {
  let best = 0;
  let bestSlope = 0;
  for (let index = 1; index <= 200; index++) {
    const distance = range(90, index / 100);
    if (distance > best) [best, bestSlope] = [distance, index / 100];
  }
  console.log(`${best.toFixed(3)} metres at a slope of ${bestSlope.toFixed(2)}`);
}
