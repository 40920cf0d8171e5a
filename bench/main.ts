// The entry point of `npm run bench`, which runs the benchmark suites on the real system. Results
// go to standard output, and progress goes to standard error. See docs/performance.md.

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

/**
 * Resolves a path against the folder in which the user typed the command. npm runs a script in the
 * project's folder, and puts the user's folder in INIT_CWD.
 */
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
  .addArgument(
    new Argument("[SUITE]", "the suite to run; by default all of them").choices(
      Object.keys(SUITES),
    ),
  )
  .option("--json", "print one line of JSON in place of the tables", false)
  .option("--chart <FILE>", "also draw the figures that have goals, as SVG", path)
  .option(
    "--users <N>",
    "login: how many users are logged in; by default 1000",
    between(2, USER_LIMIT - 2),
  )
  .option(
    "--pdt <N>",
    "login: how many entries the project's table (PDT) has; by default 10",
    between(4, PDT_ENTRY_LIMIT),
  )
  .option(
    "--samples <N>",
    "login: how many logins of each kind to time; by default 200",
    between(1, 100_000),
  )
  .option("--image <FILE>", "login: time a copy of your own image, with --login", path)
  .option(
    "--login <USER>",
    "login: the user to log in as on that image; put the password in MX645_PASSWORD",
  )
  .option("--kernels <FILE>", "cpu: time the test programs in this file", path)
  .option("--peer <DPS8_BINARY>", "cpu: also time the DPS8M simulator in the same run", path)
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
