// The long route's last step: a binary table that a user has sent, which may be anything at all.

import type { Work } from "../../emu/scheduler/event-channel.js";
import type { Proposal } from "../install/prospect.js";
import { Rejection } from "../install/report.js";
import { decodePdt } from "../tables/pdt.js";
import { decodeSat } from "../tables/sat.js";

/** `block` is the gatekeeper's copy, so the sender cannot change it while it is being checked. */
export function* submittedTable(kind: "pdt" | "sat", block: Float64Array): Work<Proposal> {
  if (kind === "sat") {
    const { definition, faults } = yield* decodeSat(block);
    if (definition === undefined) throw new Rejection(faults);
    return { sat: definition };
  }
  const { definition, faults } = yield* decodePdt(block);
  if (definition === undefined) throw new Rejection(faults);
  return { pdts: [definition] };
}
