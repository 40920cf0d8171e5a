// Checks that Node is new enough for the library. For the `mx645` command, scripts/launcher.cjs
// makes the same check before it loads anything.

import packageFile from "../../package.json" with { type: "json" };
import { Failure } from "../failure.js";

/**
 * Throws a `Failure` if Node is older than the version that package.json names. Before 20.8, Node
 * cannot listen on the kind of socket that locks an image on Linux.
 */
export function requireNode(): void {
  const oldest = packageFile.engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) < 0)
    throw new Failure(
      `mx645 needs Node ${oldest} or later, and this is Node ${process.versions.node}.`,
    );
}
