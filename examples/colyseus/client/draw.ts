import type { Body } from "../server/state.ts";
import { WORLD, type Field, type Point } from "./field.ts";

const COLOURS: Record<string, string> = {
  pillar: "#323b50",
  shot: "#ffe08a",
  drone: "#f0647a",
  player: "#6cb6ff",
};
const OWN_COLOUR = "#7ee2a8";
const TEXT_COLOUR = "#d8dee9";
const GRID_COLOUR = "#1e2534";
const GRID_STEP = 60;
/** Positions come 20 times a second, so each frame goes part of the way to the latest. */
const EASING_MS = 45;
/** A longer move is a respawn, which is not eased. */
const JUMP = 100;

const drawnAt = new WeakMap<Body, Point>();

function ease(body: Body, elapsedMs: number): Point {
  const last = drawnAt.get(body) ?? body;
  const [dx, dy] = [body.x - last.x, body.y - last.y];
  const share = Math.hypot(dx, dy) < JUMP ? Math.exp(-elapsedMs / EASING_MS) : 0;
  const point = { x: body.x - dx * share, y: body.y - dy * share };
  drawnAt.set(body, point);
  return point;
}

function drawGrid(pen: CanvasRenderingContext2D): void {
  pen.fillStyle = GRID_COLOUR;
  for (let x = GRID_STEP; x < WORLD.width; x += GRID_STEP) pen.fillRect(x - 1, 0, 2, WORLD.height);
  for (let y = GRID_STEP; y < WORLD.height; y += GRID_STEP) pen.fillRect(0, y - 1, WORLD.width, 2);
}

function drawShape(pen: CanvasRenderingContext2D, { kind, radius, aimX, aimY }: Body): void {
  pen.save();
  pen.rotate(Math.atan2(aimY ?? 0, aimX ?? 1));
  pen.beginPath();
  if (kind === "drone") {
    pen.moveTo(radius * 1.3, 0);
    pen.lineTo(-radius, radius * 0.8);
    pen.lineTo(-radius, -radius * 0.8);
  } else {
    pen.arc(0, 0, Math.abs(radius), 0, 2 * Math.PI);
  }
  pen.fill();
  if (kind === "player") pen.fillRect(0, -3, radius + 9, 6);
  pen.restore();
}

/** The name and the health are upright and of one size, however the field is shown. */
function drawLabel(field: Field, { name, radius, health }: Body, at: Point): void {
  const { pen } = field;
  const reach = radius * field.scale;
  field.useScreenAt(at);
  pen.fillRect(-reach, reach + 8, 2 * reach * health, 3);
  pen.fillStyle = TEXT_COLOUR;
  pen.fillText(name ?? "", 0, -reach - 10);
}

export function drawArena(
  field: Field,
  bodies: readonly Body[],
  ownSession: string,
  elapsedMs: number,
): void {
  const { pen } = field;
  field.clear();
  drawGrid(pen);
  pen.font = "13px system-ui, sans-serif";
  pen.textAlign = "center";
  for (const body of bodies) {
    const at = ease(body, elapsedMs);
    field.useWorldAt(at);
    pen.fillStyle = body.session === ownSession ? OWN_COLOUR : (COLOURS[body.kind] ?? TEXT_COLOUR);
    drawShape(pen, body);
    if (body.kind === "player") drawLabel(field, body, at);
  }
}

export function listScores(list: HTMLElement, bodies: readonly Body[], ownSession: string): void {
  const players = bodies.filter(({ kind }) => kind === "player").sort((a, b) => b.score - a.score);
  const rows = players.map(({ name, score, session }) => {
    const [row, label] = [document.createElement("li"), document.createElement("bdi")];
    label.textContent = name;
    row.append(label, String(score));
    if (session === ownSession) row.style.color = OWN_COLOUR;
    return row;
  });
  list.replaceChildren(...rows);
}
