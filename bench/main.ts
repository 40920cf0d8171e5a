// `npm run bench`: runs the suites on the real system. Progress goes to standard error.

import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { Argument, Command, CommanderError } from "commander";
import { messageOf } from "../base/refusal.js";
import { between } from "../cli/subcommands/numbers.js";
import { PDT_ENTRY_LIMIT, USER_LIMIT } from "../sysctl/tables/names.js";
import { chartOf } from "./chart.js";
import { cpuSuite } from "./cpu.js";
import { loginSuite } from "./login.js";
import { memorySuite } from "./memory.js";
import { isMet, type Options, type Report, reportLines, type Suite, standing } from "./report.js";
import { schedulerSuite } from "./scheduler.js";

const SUITES: Record<string, Suite> = {
  login: loginSuite,
  scheduler: schedulerSuite,
  memory: memorySuite,
  cpu: cpuSuite,
};

/** npm starts a script in the project's folder, and says in INIT_CWD where it was called from. */
const path = (given: string): string => resolve(process.env.INIT_CWD ?? ".", given);

async function run(
  chosen: string | undefined,
  options: Options & { chart?: string },
): Promise<void> {
  const host = `${cpus().length} x ${cpus()[0]?.model.trim()}, Node ${process.versions.node}, ${process.platform}`;
  if (!options.json) console.log(`${host}\n`);
  const reports = new Map<string, Report>();
  for (const [name, suite] of Object.entries(SUITES).filter(([one]) => one === (chosen ?? one))) {
    console.error(`${name}:`);
    const report = await suite(options);
    reports.set(name, report);
    if (!options.json) console.log(reportLines(name, report).join("\n"));
  }
  if (options.chart !== undefined)
    writeFileSync(options.chart, chartOf([...reports.values()].flatMap(({ rows }) => rows)));
  if (!options.json) return;
  const judged = ({ rows, tables }: Report): object => ({
    rows: rows.map((row) => ({ ...row, standing: standing(row), met: isMet(row) })),
    tables,
  });
  const whole = {
    host,
    ...Object.fromEntries([...reports].map(([name, report]) => [name, judged(report)])),
  };
  console.log(JSON.stringify(reports.get(chosen ?? "")?.json ?? whole));
}

const program = new Command("npm run bench --")
  .addArgument(new Argument("[SUITE]", "by default all").choices(Object.keys(SUITES)))
  .option("--json", "print one line of JSON in place of the tables", false)
  .option("--chart <FILE>", "also draw the figures that have goals, as SVG", path)
  .option("--users <N>", "login: how many are in; by default 1000", between(2, USER_LIMIT - 2))
  .option(
    "--pdt <N>",
    "login: how many entries the PDT has; by default 10",
    between(4, PDT_ENTRY_LIMIT),
  )
  .option("--samples <N>", "login: how many of each kind; by default 200", between(1, 100_000))
  .option("--image <FILE>", "login: time a copy of your own image, with --login", path)
  .option("--login <USER>", "login: whom to log in as there; his password is in MX645_PASSWORD")
  .option("--kernels <FILE>", "cpu: other kernels", path)
  .option("--peer <DPS8_BINARY>", "cpu: time DPS8M in the same run", path)
  .exitOverride()
  .action(run);

program.parseAsync().then(
  () => process.exit(0),
  (error: unknown) => {
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
    console.error(`bench: ${messageOf(error)}`);
    process.exit(1);
  },
);
