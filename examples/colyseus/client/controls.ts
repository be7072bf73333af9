import type { Steering } from "../server/game.ts";
import { ORIGIN, type Field, type Point } from "./field.ts";
import { Stick } from "./stick.ts";

function withUnitLength({ x, y }: Point): [number, number] {
  // The server refuses a part above 1, which rounding in a division could give.
  const angle = Math.atan2(y, x);
  return x === 0 && y === 0 ? [0, 0] : [Math.cos(angle), Math.sin(angle)];
}

/** Gives the direction on the screen that the keys ask for. */
function watchKeys(): () => Point {
  const keys = new Set<string>();
  addEventListener("keydown", (event) => {
    keys.add(event.code);
    if (event.code.startsWith("Arrow") && event.target === document.body) event.preventDefault();
  });
  addEventListener("keyup", ({ code }) => keys.delete(code));
  addEventListener("blur", () => keys.clear());

  const held = (...codes: string[]): number => Number(codes.some((code) => keys.has(code)));
  return () => ({
    x: held("KeyD", "ArrowRight") - held("KeyA", "ArrowLeft"),
    y: held("KeyS", "ArrowDown") - held("KeyW", "ArrowUp"),
  });
}

/** Follows the keys, the mouse and two thumbs. Gives what they ask of a player who stands at a point. */
export function watchControls(field: Field): (player: Point) => Steering {
  const keysPush = watchKeys();
  const moveStick = new Stick(document.querySelector("#move")!);
  const aimStick = new Stick(document.querySelector("#aim")!);
  /** There is none while fingers are in use. */
  let mouse: PointerEvent | undefined;

  for (const type of ["pointermove", "pointerdown", "pointerup", "pointercancel"] as const) {
    addEventListener(type, (event) => (mouse = event.pointerType === "mouse" ? event : undefined));
  }

  return (player) => {
    const move = field.directionOf(moveStick.isHeld ? moveStick.push : keysPush());
    const target = mouse && field.pointAt(mouse);
    const toTarget = target ? { x: target.x - player.x, y: target.y - player.y } : ORIGIN;
    // An aim of zero leaves the player facing as before.
    const aim = aimStick.isHeld ? field.directionOf(aimStick.push) : toTarget;
    const isFiring = aimStick.isHeld || mouse?.buttons === 1;
    return [...withUnitLength(move), ...withUnitLength(aim), isFiring];
  };
}
