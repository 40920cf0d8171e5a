// What booting, checking and repairing do with an image that holds a table from a newer release.
//
// All three refuse the whole image, as they do when the disk's own format is newer. Such a table
// must never be reported as damage, because repairing it would destroy it.

import { UnusableDisk } from "../emu/disk/label.js";
import { NewerTable } from "../sysctl/tables/versions.js";

/** Runs a check of table versions, and refuses the image if the check finds a newer table. */
export function refuseImageIfNewer(checkVersions: () => void): void {
  try {
    checkVersions();
  } catch (error) {
    throw error instanceof NewerTable ? new UnusableDisk("newer", error.clause) : error;
  }
}
