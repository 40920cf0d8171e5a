// `mx645 cv_pmf`: the system's own compiler, on a file of the host's. It writes nothing.

import { finish } from "../emu/scheduler/event-channel.js";
import { pmfSource } from "../sysctl/master-files/canonical.js";
import { FAILURE_VERDICT, formatDiagnostics, verdict } from "../sysctl/master-files/diagnostics.js";
import { compilePmf } from "../sysctl/master-files/pmf.js";
import { readMasterFile } from "./site-folder.js";

export function cvPmf(file: string, { print = false }: { print?: boolean }): void {
  let source: string;
  try {
    source = readMasterFile(file);
  } catch (error) {
    console.log(FAILURE_VERDICT);
    throw error;
  }
  const compilation = finish(compilePmf(source));
  const table = print && compilation.value ? [finish(pmfSource(compilation.value)).trimEnd()] : [];
  console.log(
    [...formatDiagnostics(compilation, source, file), ...table, verdict(compilation)].join("\n"),
  );
  if (compilation.value === undefined) process.exitCode = 1;
}
