// The versions of the system log. The log's messages are read and written in sysctl/log/log.ts.
//
// The system writes to the log as soon as it boots, so the system refuses to boot if a newer
// release wrote the log.

import { TableFormat } from "./versions.js";

/** The name of the log's segment in `>sc1`. */
export const LOG_NAME = "log";

export const LOG_FORMAT = new TableFormat("LOG", "log", [{ version: 1 }]);
