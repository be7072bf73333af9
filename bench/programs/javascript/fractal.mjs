function escapeTime(x, y) {
  for (let step = 1; step <= 200; step++) {
    const xx = x * x;
    const yy = y * y;
    if (xx + yy > 4) return step;
    y = 2 * x * y + 0.156;
    x = xx - yy - 0.8;
  }
  return 200;
}

export function main() {
  let total = 0;
  for (let row = 0; row < 160; row++) {
    for (let column = 0; column < 240; column++)
      total += escapeTime(column / 80 - 1.5, row / 80 - 1);
  }
  console.log(`${total} steps`);
}
