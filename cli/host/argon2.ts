// The argon2id password hash, computed off the main thread so that no user waits for another's login.
//
// The native module is used where it loads. Elsewhere a worker thread runs a WebAssembly version. Both
// give the same digests, so a password that is set under one works under the other.

import { Worker } from "node:worker_threads";
import { messageOf } from "../../base/refusal.js";
import { Turns } from "../../emu/scheduler/turns.js";
import type { Cryptography, HashRecipe } from "../../sysctl/login/passwords.js";
import { Failure } from "../failure.js";

type Hasher = Cryptography["argon2id"];

/** What the worker is sent. It answers each with the digest. */
export interface HashRequest {
  readonly password: Uint8Array;
  readonly recipe: HashRecipe;
  readonly digestBytes: number;
}

/**
 * Native hashes share Node's four worker threads with the disk's syncs. Leaving two free means that
 * a crowd of logins cannot hold up a commit.
 */
const HASHES_AT_ONCE = 2;

/** The library's number for argon2id. Its own name for it is a constant that cannot be imported. */
const ARGON2ID = 2;

async function nativeHasher(): Promise<Hasher> {
  const { hashRaw } = await import("@node-rs/argon2");
  return (password, { salt, memoryKibibytes, passes, lanes }, outputLen) => {
    const cost = { memoryCost: memoryKibibytes, timeCost: passes, parallelism: lanes };
    return hashRaw(password, { algorithm: ARGON2ID, salt, outputLen, ...cost });
  };
}

/** Workers are started as they are needed. An idle one does not keep the process alive. */
function webAssemblyHasher(nativeError: unknown): Hasher {
  if (!("WebAssembly" in globalThis)) {
    const [cause] = messageOf(nativeError).split(/\n|\. /);
    throw new Failure(
      `Passwords cannot be hashed: the argon2 module does not load (${cause}), and this Node has no WebAssembly.\n` +
        'Run "npm install" with its optional packages, or start Node without --jitless.',
    );
  }
  const idle: Worker[] = [];
  return (password, recipe, digestBytes) =>
    new Promise((resolve, reject) => {
      const worker =
        idle.pop() ?? new Worker(new URL("argon2-worker.cjs", import.meta.url), { execArgv: [] });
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

/** Chooses the implementation, once. This rejects if the host can run neither. */
export function loadHasher(): Promise<Hasher> {
  hasher ??= nativeHasher().catch(webAssemblyHasher);
  return hasher;
}

export const argon2id: Hasher = async (password, recipe, digestBytes) => {
  const hash = await loadHasher();
  return turns.take("everyone", () => hash(password, recipe, digestBytes));
};
