// The worker thread that computes argon2id in WebAssembly, on hosts where the native module cannot load.

import { parentPort } from "node:worker_threads";
import { argon2id } from "hash-wasm";
import type { HashRequest } from "./argon2.js";

/**
 * The library refuses an empty password. Nobody can have one, but anybody can try one, and that try
 * must cost the same work and then fail. This byte occurs in no UTF-8 text, so it matches nothing.
 */
const IN_PLACE_OF_EMPTY = Uint8Array.of(0xff);

parentPort?.on("message", async ({ password, recipe, digestBytes }: HashRequest) => {
  const digest = await argon2id({
    password: password.length > 0 ? password : IN_PLACE_OF_EMPTY,
    salt: recipe.salt,
    memorySize: recipe.memoryKibibytes,
    iterations: recipe.passes,
    parallelism: recipe.lanes,
    hashLength: digestBytes,
    outputType: "binary",
  });
  parentPort?.postMessage(digest);
});
