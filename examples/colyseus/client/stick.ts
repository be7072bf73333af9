import { ORIGIN, type Point } from "./field.ts";

/** In CSS pixels: how far a thumb may stray before it counts, and how far the knob follows it. */
const DEAD_ZONE = 8;
const REACH = 36;

/** A thumb stick, which starts wherever a finger comes down in its zone. */
export class Stick {
  /** Where the finger is pushing, on the screen. It is zero while there is no push. */
  push: Point = ORIGIN;
  readonly #zone: HTMLElement;
  #finger: { id: number; start: Point } | undefined;

  constructor(zone: HTMLElement) {
    this.#zone = zone;
    zone.addEventListener("pointerdown", (event) => this.#take(event));
    zone.addEventListener("pointermove", (event) => this.#follow(event));
    for (const type of ["pointerup", "pointercancel"] as const) {
      zone.addEventListener(type, (event) => this.#release(event));
    }
  }

  get isHeld(): boolean {
    return this.#finger !== undefined;
  }

  #take({ pointerType, pointerId, x, y }: PointerEvent): void {
    if (pointerType === "mouse" || this.#finger) return;
    this.#finger = { id: pointerId, start: { x, y } };
    this.#zone.setPointerCapture(pointerId);
    const { left, top } = this.#zone.getBoundingClientRect();
    this.#place("base", { x: x - left, y: y - top });
    this.#zone.classList.add("held");
  }

  #follow({ pointerId, x, y }: PointerEvent): void {
    if (pointerId !== this.#finger?.id) return;
    const [dx, dy] = [x - this.#finger.start.x, y - this.#finger.start.y];
    const distance = Math.hypot(dx, dy);
    const share = distance < DEAD_ZONE ? 0 : Math.min(1, REACH / distance);
    this.push = { x: dx * share, y: dy * share };
    this.#place("knob", this.push);
  }

  #release({ pointerId }: PointerEvent): void {
    if (pointerId !== this.#finger?.id) return;
    this.#finger = undefined;
    this.push = ORIGIN;
    this.#place("knob", ORIGIN);
    this.#zone.classList.remove("held");
  }

  #place(part: "base" | "knob", { x, y }: Point): void {
    this.#zone.style.setProperty(`--${part}-x`, `${x}px`);
    this.#zone.style.setProperty(`--${part}-y`, `${y}px`);
  }
}
