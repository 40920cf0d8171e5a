// The long route's last step: a binary table that a user has sent, which may be anything at all.

import type { Work } from "../../base/work.js";
import type { Proposal } from "../install/proposal.js";
import { Rejection } from "../install/report.js";
import { decodePdt } from "../tables/pdt.js";
import { decodeSat } from "../tables/sat.js";

/** `block` is the gatekeeper's copy, so the sender cannot change it while it is being checked. */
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
