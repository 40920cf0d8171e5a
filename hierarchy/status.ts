// What may be told about an entry.

import { SECOND } from "../emu/clock.js";
import { Mode } from "../rings/brackets.js";
import type { User } from "../rings/user.js";
import { ENTRY } from "./directory-layout.js";
import type { Entry } from "./entry.js";
import type { Status } from "./gates.js";
import { ROOT } from "./pathname.js";

export function statusOf(entry: Entry, user: User): Status {
  const isLink = entry.kind === "link";
  return {
    kind: entry.kind,
    names: entry.parent === undefined ? [ROOT] : entry.names,
    mode: isLink ? Mode.null : entry.protection(user).mode,
    brackets: entry.brackets,
    records: isLink ? 0 : entry.pages,
    length: entry.get(ENTRY.length),
    modified: entry.get(ENTRY.modified) / SECOND,
    author: entry.get(ENTRY.author),
    target: isLink ? entry.linkTarget : "",
    quota: entry.get(ENTRY.quota),
    quotaUsed: entry.get(ENTRY.quotaUsed),
  };
}
