// A site is the set of text files from which an image is built. This file compiles its master
// files, and reports every mistake in all of them in one run.
//
// The system master file (SMF) compiles to the system administrator's table (SAT). Each project
// master file (PMF) compiles to a project definition table (PDT).

import { type Compilation, formatDiagnostics } from "../base/diagnostics.js";
import { finish, type Work } from "../base/work.js";
import { pmfName, SMF_NAME } from "../sysctl/install/installed-tables.js";
import { listing } from "../sysctl/install/report.js";
import { compilePersmf } from "../sysctl/master-files/persmf.js";
import { compilePmf } from "../sysctl/master-files/pmf.js";
import { compileSmf } from "../sysctl/master-files/smf.js";
import type {
  PersonDefinition,
  ProjectDefinition,
  SystemDefinition,
} from "../sysctl/tables/definitions.js";
import { passwordProblem } from "../sysctl/tables/names.js";

export const PERSMF_NAME = "site.persmf";

export interface Site {
  /** The text of each master file, by name: `site.smf`, `site.persmf`, and each `Project.pmf`. */
  readonly masterFiles: ReadonlyMap<string, string>;
  /** The persons to register. If this is given, `site.persmf` is not used. */
  readonly persons?: readonly PersonDefinition[];
  /** Other files to copy into the image, by Multics pathname. Undefined bytes mean a directory. */
  readonly files?: ReadonlyMap<string, Uint8Array | undefined>;
}

export interface CompiledSite {
  readonly sat: SystemDefinition;
  readonly persons: readonly PersonDefinition[];
  readonly pdts: readonly ProjectDefinition<string>[];
  readonly warnings: readonly string[];
}

/** The error for a site that cannot be built. `lines` holds the reasons. */
export class BadSite extends Error {
  constructor(readonly lines: readonly string[]) {
    super(lines.join("\n"));
  }
}

export function compileSite({ masterFiles, ...site }: Site): CompiledSite {
  const lines: string[] = [];
  let valid = true;
  const fail = (line: string): void => {
    lines.push(line);
    valid = false;
  };
  function compile<Value>(
    name: string,
    compiler: (source: string) => Work<Compilation<Value>>,
  ): Value | undefined {
    const source = masterFiles.get(name);
    if (source === undefined) {
      fail(
        `${name} is missing. A site has site.smf, site.persmf and a Project.pmf for each project.`,
      );
      return undefined;
    }
    const compilation = finish(compiler(source));
    lines.push(...formatDiagnostics(compilation, source, name));
    valid &&= compilation.value !== undefined;
    return compilation.value;
  }

  const sat = compile(SMF_NAME, compileSmf);
  const persons = site.persons ?? compile(PERSMF_NAME, compilePersmf);
  for (const { person, password } of site.persons ?? []) {
    const problem = passwordProblem(password);
    if (problem !== undefined) fail(`${person}: ${problem}.`);
  }
  const wanted = new Set(sat?.projects.map(({ project }) => pmfName(project)));
  const present = [...masterFiles.keys()].filter((name) => name.endsWith(".pmf"));
  const pdts = [...new Set([...wanted, ...present])].flatMap((name) => {
    const pdt = compile(name, compilePmf);
    if (pdt !== undefined && pmfName(pdt.project) !== name) {
      fail(
        `${name} says Projectid: ${pdt.project}. Name it ${pmfName(pdt.project)}, or change that.`,
      );
    } else if (sat !== undefined && !wanted.has(name)) {
      fail(
        `${name} is for no project of ${SMF_NAME}. Add its projectid there, or remove the file.`,
      );
    }
    return pdt ?? [];
  });
  if (!valid || sat === undefined || persons === undefined) throw new BadSite(lines);
  const withUnknownProject = persons
    .filter(({ defaultProject }) => defaultProject !== "" && !wanted.has(pmfName(defaultProject)))
    .map(({ person, defaultProject }) => `${person}.${defaultProject}`);
  lines.push(...listing(`Warning, default project not in ${SMF_NAME}`, withUnknownProject));
  return { sat, persons, pdts, warnings: lines };
}
