using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = .worker)],
  sockets = [(name = "http", address = "127.0.0.1:8787", http = (), service = "main")],
);

const worker :Workerd.Worker = (
  compatibilityDate = "2025-06-01",
  modules = [
    (name = "worker.js", esModule = embed "dist/bundle/worker.js"),
    (name = "primes.wasm", wasm = embed "dist/bundle/primes.wasm"),
    (name = "core.wasm", wasm = embed "dist/bundle/core.wasm"),
    (name = "front-end.wasm", wasm = embed "dist/bundle/front-end.wasm"),
    (name = "digest.wasm", wasm = embed "dist/bundle/digest.wasm"),
  ],
);
