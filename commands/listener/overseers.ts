// The initial procedures: what a new process runs first.

import type { NativeProcedure } from "../../rings/native.js";
import { Shell } from "../shell.js";
import { Listener } from "./listener.js";

/** The standard one: a listener with every command. */
export const processOverseer: NativeProcedure = (context) => new Listener(Shell.of(context)).run();
