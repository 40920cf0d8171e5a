// A worker thread that computes the argon2id password hash in WebAssembly. argon2.ts starts it on
// hosts where the compiled argon2 module does not load. Each request is answered with one digest.

import { parentPort } from "node:worker_threads";
import { argon2id } from "hash-wasm";
import type { HashRequest } from "./argon2.js";

/**
 * The byte that is hashed in place of an empty password, which the hash-wasm package refuses.
 * Nobody can have an empty password, but anybody can try one, and that attempt must take the usual
 * time and then fail. This byte occurs in no UTF-8 text, so it matches no real password.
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
