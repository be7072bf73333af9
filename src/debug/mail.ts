// What the VMs' thread and the worker that reads for it say to one another.

import type { MessagePort } from "node:worker_threads";
import type { Parsed } from "./framing.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export const DEFAULT_ENDPOINT: Endpoint = { host: "127.0.0.1", port: 4711 };
export const MAX_PORT = 65535;

export interface WorkerData {
  readonly port: MessagePort;
  /** By `Signal`. */
  readonly signals: Int32Array;
  /** Where to listen. Without it the worker reads standard input. */
  readonly endpoint: Endpoint | undefined;
}

export enum Signal {
  HasMail,
  HasClosed,
  Count,
}

/** Each connection has a number. */
export type Incoming =
  | { readonly kind: "listening"; readonly port: number }
  | { readonly kind: "failed"; readonly reason: string }
  | { readonly kind: "read"; readonly connection: number; readonly parsed: Parsed }
  | { readonly kind: "closed"; readonly connection: number };

export type Outgoing =
  | { readonly kind: "write"; readonly connection: number; readonly message: object }
  | { readonly kind: "close"; readonly connection: number }
  | { readonly kind: "end" };
