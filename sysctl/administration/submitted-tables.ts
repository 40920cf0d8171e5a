// Turns a binary table that a user passed to `install` into a proposal.
//
// This is the last step of the "long route": edit a master file, convert it, and install the
// result. The user could have put any words in the table, so all of them are checked.

import type { Work } from "../../base/work.js";
import type { Proposal } from "../install/proposal.js";
import { Rejection } from "../install/report.js";
import { decodePdt } from "../tables/pdt.js";
import { decodeSat } from "../tables/sat.js";

/**
 * Returns a proposal for the table, or throws a `Rejection`. `block` is a copy that the gatekeeper
 * made, so the sender cannot change it while it is being checked.
 */
export function* submittedTable(kind: "pdt" | "sat", block: Float64Array): Work<Proposal> {
  if (kind === "sat") {
    const { definition, problems } = yield* decodeSat(block);
    if (definition === undefined) throw new Rejection(problems);
    return { sat: definition };
  }
  const { definition, problems } = yield* decodePdt(block);
  if (definition === undefined) throw new Rejection(problems);
  return { pdts: [definition] };
}
