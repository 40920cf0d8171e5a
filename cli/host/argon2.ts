// Computes argon2id, the deliberately slow hash with which passwords are stored and checked. The
// work is done outside the main thread, so that no user waits for another user's login.
//
// The compiled module @node-rs/argon2 is used if it loads. Otherwise a worker thread runs a
// WebAssembly version. Both produce the same digest (the result of a hash), so a password that is
// set under one works under the other.

import type { Worker } from "node:worker_threads";
import { messageOf } from "../../base/refusal.js";
import { Turns } from "../../emu/scheduler/turns.js";
import type { Cryptography, HashRecipe } from "../../sysctl/login/passwords.js";
import { Failure } from "../failure.js";

type Hasher = Cryptography["argon2id"];

/** The message that asks the worker thread for one hash. The worker replies with the digest. */
export interface HashRequest {
  readonly password: Uint8Array;
  readonly recipe: HashRecipe;
  readonly digestBytes: number;
}

/**
 * How many hashes may run at once. The compiled module shares Node's four background threads with
 * the disk's syncs. Two threads are left free, so that a crowd of logins cannot delay a commit.
 */
const HASHES_AT_ONCE = 2;

/** The module's number for argon2id. The module's own constant for it cannot be imported. */
const ARGON2ID = 2;

async function nativeHasher(): Promise<Hasher> {
  const { hashRaw } = await import("@node-rs/argon2");
  return (password, { salt, memoryKibibytes, passes, lanes }, outputLen) => {
    const cost = { memoryCost: memoryKibibytes, timeCost: passes, parallelism: lanes };
    return hashRaw(password, { algorithm: ARGON2ID, salt, outputLen, ...cost });
  };
}

/**
 * Returns a hasher that uses worker threads, or throws a `Failure` if Node has no WebAssembly.
 * Workers are started when needed, and an idle worker does not keep the host process alive.
 * @param nativeError The reason why the compiled module did not load.
 */
async function webAssemblyHasher(nativeError: unknown): Promise<Hasher> {
  if (!("WebAssembly" in globalThis)) {
    const [cause] = messageOf(nativeError).split(/\n|\. /);
    throw new Failure(
      `Passwords cannot be hashed: the argon2 module does not load (${cause}), and this Node has no WebAssembly.\n` +
        'Run "npm install" with its optional packages, or start Node without --jitless.',
    );
  }
  const threads = await import("node:worker_threads");
  const idle: Worker[] = [];
  return (password, recipe, digestBytes) =>
    new Promise((resolve, reject) => {
      const worker =
        idle.pop() ??
        new threads.Worker(new URL("argon2-worker.cjs", import.meta.url), { execArgv: [] });
      worker.ref();
      worker.once("error", reject).once("message", (digest: Uint8Array) => {
        worker.off("error", reject).unref();
        idle.push(worker);
        resolve(digest);
      });
      worker.postMessage({ password, recipe, digestBytes } satisfies HashRequest);
    });
}

let hasher: Promise<Hasher> | undefined;
const turns = new Turns(HASHES_AT_ONCE);

/** Returns the hasher, which is chosen at the first call. This rejects if neither kind can run. */
export function loadHasher(): Promise<Hasher> {
  hasher ??= nativeHasher().catch(webAssemblyHasher);
  return hasher;
}

/** Hashes a password, after waiting until fewer than `HASHES_AT_ONCE` hashes are running. */
/** Rejects if no password could be hashed. Loading is slow, so this loads nothing unless it must. */
export async function requireHasher(): Promise<void> {
  if (!("WebAssembly" in globalThis)) await loadHasher();
}

export const argon2id: Hasher = async (password, recipe, digestBytes) => {
  const hash = await loadHasher();
  return turns.take("everyone", () => hash(password, recipe, digestBytes));
};
