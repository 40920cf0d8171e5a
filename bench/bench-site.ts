// Builds the site on which the benchmarks run, and boots it on a real file with the real clock. The
// images are kept in a temporary folder, which is removed at exit.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hostClock, hostCryptography } from "../cli/host/host.js";
import { FileDisk } from "../cli/image/file-disk.js";
import { createImage } from "../cli/image/image-file.js";
import { Terminal } from "../cli/scripted-terminal.js";
import type { Site } from "../images/site.js";
import { System } from "../images/system.js";
import type { Cryptography } from "../sysctl/login/passwords.js";

export const PASSWORD = "bench";
export const READY = /^r \d\d:\d\d .*\n\n/m;

const scratch = mkdtempSync(join(tmpdir(), "mx645-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
let images = 0;

/** Returns an unused path in the temporary folder. */
export const scratchImage = (): string => join(scratch, `${++images}.img`);

/** The system master file, which sets the site's limits and lists its projects. */
const SMF = `Maxunits: 4100; Maxusers: 2000; Maxprim: 1; Warning: 3600;
Uwt: special_listener, 1;
Administrator: *.SysAdmin;
projectid: SysAdmin;
projectid: Bench; maxprim: 1; quota: 100000; attributes: primary_line, multip;
end;`;

/**
 * Returns the benchmark site. The project definition table (PDT) of its project Bench has `entries`
 * entries: four are used for logins, and the rest only make the table larger. The crowd of idle
 * users logs in anonymously, so that their logins need no password hash.
 */
export function benchSite(entries = 10, files: Site["files"] = new Map()): Site {
  const fillers = Array.from(
    { length: Math.max(0, entries - 4) },
    (_, index) => `personid: User${index};`,
  );
  const pmf = [
    "Projectid: Bench; Attributes: multip;",
    "personid: Standard; personid: Student; initproc: special_listener;",
    "personid: Member; attributes: primary_line; personid: *; homedir: >udd>Bench>lobby;",
    ...fillers,
    "end;",
  ];
  return {
    masterFiles: new Map([
      ["site.smf", SMF],
      ["SysAdmin.pmf", "Projectid: SysAdmin; personid: Admin; end;"],
      ["Bench.pmf", pmf.join("\n")],
    ]),
    persons: ["Admin", "Standard", "Student", "Member"].map((person) => ({
      person,
      password: PASSWORD,
      defaultProject: "Bench",
    })),
    files,
  };
}

export async function buildBenchImage(site = benchSite()): Promise<string> {
  const image = scratchImage();
  await createImage(image, site);
  return image;
}

export class BenchSystem {
  /** The idle users, who are logged in only to make the system large. The oldest is first. */
  readonly crowd: Terminal[] = [];
  private connections = 0;

  private constructor(
    readonly system: System,
    private readonly disk: FileDisk,
  ) {}

  static async boot(
    image: string,
    cryptography: Cryptography = hostCryptography,
    coreKwords?: number,
  ): Promise<BenchSystem> {
    const disk = new FileDisk(image, "write");
    return new BenchSystem(
      await System.boot({ disk, clock: hostClock, cryptography }, coreKwords),
      disk,
    );
  }

  /** Opens a connection, and returns its terminal once the greeting has been printed. */
  async connect(): Promise<Terminal> {
    const terminal = new Terminal(`line${++this.connections}`, this.system.answer);
    await terminal.expect(/^Load = .*\n.*\n/m);
    return terminal;
  }

  async admitCrowd(count: number): Promise<void> {
    for (let entered = 0; entered < count; entered++) {
      const terminal = await this.connect();
      terminal.type("enter Bench");
      await terminal.expect(READY);
      this.crowd.push(terminal);
    }
  }

  async shutdown(): Promise<void> {
    await this.system.control.shutdown();
    this.disk.close();
  }
}
