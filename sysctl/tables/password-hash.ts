// How the tables store a password hash.
//
// The algorithm is argon2id. A stored hash has three parts: the cost (how much memory and work one
// hash takes), the salt (random bytes that make each hash different), and the digest (the result).

import { bytesField, type Field, lowerField, upperField, wordField } from "../../emu/layout.js";
import { recordField } from "./compound-fields.js";
import type { PasswordHash } from "./definitions.js";

export const HASH_COST = { memoryKibibytes: 19456, passes: 2, lanes: 1 } as const;
export const SALT_BYTES = 16;
export const DIGEST_BYTES = 32;

/** The size of a stored hash, in words. The last two words are spare. */
export const PASSWORD_HASH_WORDS = 16;

export const passwordHashField = (offset: number): Field<PasswordHash> =>
  recordField<PasswordHash>(offset, {
    memoryKibibytes: wordField(0),
    passes: upperField(1),
    lanes: lowerField(1),
    salt: bytesField(2, SALT_BYTES),
    digest: bytesField(6, DIGEST_BYTES),
  });

const costText = ({
  memoryKibibytes,
  passes,
  lanes,
}: Omit<PasswordHash, "salt" | "digest">): string =>
  `memory ${memoryKibibytes} KiB, passes ${passes}, lanes ${lanes}`;

/**
 * Checks that a hash has the standard cost. If the sender of a table could choose the cost, they
 * could weaken the hash, or make each login use up the host's memory and time.
 */
export const hashCostProblem = (hash: PasswordHash): string | undefined =>
  costText(hash) === costText(HASH_COST)
    ? undefined
    : `The password hash has ${costText(hash)}, but must have ${costText(HASH_COST)}`;
