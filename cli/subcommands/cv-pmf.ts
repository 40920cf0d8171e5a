// Implements `mx645 cv_pmf`, which checks a project master file (PMF) that is a file on the host.
// The command uses the same compiler as the `cv_pmf` command inside the system, but writes no table.

import { FAILURE_VERDICT, formatDiagnostics, verdict } from "../../base/diagnostics.js";
import { finish } from "../../base/work.js";
import { pmfSource } from "../../sysctl/master-files/canonical.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { readMasterFile } from "../files/site-folder.js";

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
