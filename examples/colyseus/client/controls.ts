import type { Steering } from "../server/game.ts";

export interface Point {
  x: number;
  y: number;
}

/** Follows the keys and the mouse. Gives what they ask of a player who stands at a point. */
export function watchControls(canvas: HTMLCanvasElement): (player: Point) => Steering {
  const keys = new Set<string>();
  const pointer = { x: canvas.width / 2, y: canvas.height / 2, isDown: false };

  addEventListener("keydown", (event) => {
    keys.add(event.code);
    if (event.code.startsWith("Arrow") && event.target === document.body) event.preventDefault();
  });
  addEventListener("keyup", ({ code }) => keys.delete(code));
  addEventListener("blur", () => keys.clear());
  for (const type of ["pointermove", "pointerdown", "pointerup", "pointercancel"] as const) {
    addEventListener(type, ({ clientX, clientY, buttons }) => {
      const { left, top, width, height } = canvas.getBoundingClientRect();
      pointer.x = ((clientX - left) * canvas.width) / width;
      pointer.y = ((clientY - top) * canvas.height) / height;
      pointer.isDown = buttons === 1;
    });
  }

  const held = (...codes: string[]): number => Number(codes.some((code) => keys.has(code)));
  return (player) => {
    const angle = Math.atan2(pointer.y - player.y, pointer.x - player.x);
    return [
      held("KeyD", "ArrowRight") - held("KeyA", "ArrowLeft"),
      held("KeyS", "ArrowDown") - held("KeyW", "ArrowUp"),
      Math.cos(angle),
      Math.sin(angle),
      pointer.isDown,
    ];
  };
}
