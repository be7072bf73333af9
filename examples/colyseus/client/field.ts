export interface Point {
  x: number;
  y: number;
}

export const ORIGIN: Readonly<Point> = { x: 0, y: 0 };
export const WORLD = { width: 960, height: 600 };
/** The world is turned on its side if that shows it this much larger, as on an upright phone. */
const GAIN_WORTH_TURNING = 1.15;

/** Shows the whole world on a canvas, as large as the canvas's parent allows. */
export class Field {
  readonly pen: CanvasRenderingContext2D;
  readonly #canvas: HTMLCanvasElement;
  #scale = 1;
  /** From the world to CSS pixels of the canvas. */
  #toCanvas = new DOMMatrix();

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.pen = canvas.getContext("2d")!;
    new ResizeObserver(([entry]) => this.#fit(entry!.contentRect)).observe(canvas.parentElement!);
  }

  /** CSS pixels to a unit of the world. */
  get scale(): number {
    return this.#scale;
  }

  /** Leaves the pen at the world's origin. */
  clear(): void {
    const { clientWidth, clientHeight } = this.#canvas;
    const width = Math.round(clientWidth * devicePixelRatio);
    const height = Math.round(clientHeight * devicePixelRatio);
    if (width === this.#canvas.width && height === this.#canvas.height) this.pen.reset();
    else Object.assign(this.#canvas, { width, height });
    this.useWorldAt(ORIGIN);
  }

  /** Puts the pen at a point of the world, to draw in the world's units and directions. */
  useWorldAt({ x, y }: Point): void {
    const toDevice = new DOMMatrix().scale(devicePixelRatio).multiply(this.#toCanvas);
    this.pen.setTransform(toDevice.translate(x, y));
  }

  /** Puts the pen at a point of the world, to draw in the screen's pixels and directions. */
  useScreenAt(point: Point): void {
    const { x, y } = this.#toCanvas.transformPoint(point);
    this.pen.setTransform(new DOMMatrix().scale(devicePixelRatio).translate(x, y));
  }

  /** The point of the world that is at a point of the viewport. */
  pointAt({ x, y }: Point): Point {
    const { left, top } = this.#canvas.getBoundingClientRect();
    return this.#toCanvas.inverse().transformPoint({ x: x - left, y: y - top });
  }

  /** The direction in the world of one on the screen. */
  directionOf({ x, y }: Point): Point {
    return this.#toCanvas.inverse().transformPoint({ x, y, w: 0 });
  }

  #fit({ width, height }: DOMRectReadOnly): void {
    const upright = Math.min(width / WORLD.width, height / WORLD.height);
    const onItsSide = Math.min(width / WORLD.height, height / WORLD.width);
    const isTurned = onItsSide > upright * GAIN_WORTH_TURNING;
    const scale = isTurned ? onItsSide : upright;
    const [long, short] = [WORLD.width * scale, WORLD.height * scale];
    this.#scale = scale;
    this.#toCanvas = new DOMMatrix(
      isTurned ? [0, scale, -scale, 0, short, 0] : [scale, 0, 0, scale, 0, 0],
    );
    this.#canvas.style.width = `${isTurned ? short : long}px`;
    this.#canvas.style.height = `${isTurned ? long : short}px`;
  }
}
