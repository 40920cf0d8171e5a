// Reading a command line at the terminal.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Shell } from "../shell.js";

export const readCommandLine = (shell: Shell): Native<string> => shell.readLine();
