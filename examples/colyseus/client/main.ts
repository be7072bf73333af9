import { Client, type Room } from "@colyseus/sdk";
import type { ArenaState, Body } from "../server/state.ts";
import { watchControls } from "./controls.ts";
import { drawArena, listScores } from "./draw.ts";

const form = document.querySelector("form")!;
const nameField = document.querySelector("input")!;
const status = document.querySelector("p")!;
const scores = document.querySelector("ol")!;
const canvas = document.querySelector("canvas")!;
const pen = canvas.getContext("2d")!;
const help = status.textContent;
const steeringAt = watchControls(canvas);
const rules = new URLSearchParams(location.search).get("rules") ?? "arena";

function showForm(message: string): void {
  status.textContent = message;
  form.hidden = false;
}

function play(room: Room<unknown, ArenaState>): void {
  let bodies: Body[] = [];
  let lastFrame = performance.now();
  let frame = requestAnimationFrame(function paint(now) {
    drawArena(pen, bodies, room.sessionId, Math.max(0, now - lastFrame));
    lastFrame = now;
    frame = requestAnimationFrame(paint);
  });

  room.onStateChange((state) => {
    bodies = [...state.bodies.values()];
    listScores(scores, bodies, room.sessionId);
    const own = bodies.find(({ session }) => session === room.sessionId);
    if (own) room.send("steer", steeringAt(own));
  });

  let farewell = "The connection has closed.";
  room.onError((_, reason) => {
    if (reason) farewell = `The room was closed: ${reason}`;
  });
  // The room keeps no seat for a player who drops out.
  room.reconnection.enabled = false;
  room.onLeave(() => {
    cancelAnimationFrame(frame);
    showForm(farewell);
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  form.hidden = true;
  status.textContent = help;
  new Client(location.origin)
    .joinOrCreate<ArenaState>(rules, { name: nameField.value })
    .then(play, (error: Error) => showForm(`Could not join: ${error.message}`));
});
