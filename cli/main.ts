// The entry point of the `mx645` command. This file declares the subcommands and their arguments,
// and turns errors into messages. The subcommands themselves are in subcommands/.
//
// The exit status is 0 for success, 1 for failure and 2 for wrong usage. No error ever reaches the
// user as a stack trace.

import { Command, CommanderError, Option } from "commander";
import { isRefusal } from "../base/refusal.js";
import { DEFAULT_CORE_KWORDS, LEAST_CORE_KWORDS, MOST_CORE_KWORDS } from "../emu/memory/core.js";
import { BadSite } from "../images/site.js";
import packageFile from "../package.json" with { type: "json" };
import { describeBug } from "../sysctl/log/monitor.js";
import { Failure, fileFailure } from "./failure.js";
import { guardOutput, stopWaitingForReaders } from "./host/standard-output.js";
import { exitAfterOutput, signalled, stopRequested } from "./host/stop-requests.js";
import { DEFAULT_IMAGE } from "./image/image-file.js";
import { attach } from "./subcommands/attach.js";
import { type BootOptions, boot } from "./subcommands/boot.js";
import { cvPmf } from "./subcommands/cv-pmf.js";
import { backup, check } from "./subcommands/image-care.js";
import { get, list, put } from "./subcommands/image-copying.js";
import { create } from "./subcommands/image-create.js";
import { between } from "./subcommands/numbers.js";
import { usageAdvice } from "./subcommands/usage-advice.js";

/**
 * The most pty lines (pseudo-terminal devices) that `boot` will open. There is a limit because each
 * one keeps a file descriptor open, and is polled while nobody is connected to it.
 */
const PTY_LIMIT = 256;

const program: Command = new Command("mx645")
  .description(`${packageFile.description}.`)
  .version(packageFile.version)
  .showHelpAfterError("Add --help for the usage.")
  .configureOutput({
    outputError: (text, write) => write(usageAdvice(program, process.argv.slice(2)) ?? text),
  })
  .exitOverride();

program
  .command("boot")
  .description("boot an image, and serve terminals until it is shut down")
  .argument(
    "[IMAGE]",
    `the image; by default ${DEFAULT_IMAGE}, made from the starter site if it is missing`,
  )
  .option("--port <N>", "the telnet port, or 0 for any free one", between(0, 65535), 6450)
  .option("--listen <ADDR>", "the address on which telnet listens", "127.0.0.1")
  .option(
    "--ptys <N>",
    "how many pty lines (pseudo-terminal devices) to open",
    between(0, PTY_LIMIT),
    4,
  )
  .option(
    "--core <KWORDS>",
    "the size of core (main memory), in units of 1,024 words",
    between(LEAST_CORE_KWORDS, MOST_CORE_KWORDS),
    DEFAULT_CORE_KWORDS,
  )
  .option("--no-console", "print the log as lines, and take operator requests on standard input")
  .action((image: string | undefined, options: BootOptions) =>
    untilStopped(stopRequested(), (request) => boot(image, options, request)),
  );

program
  .command("attach")
  .description("join this terminal to a free pty line of a running system; type ^] to leave")
  .argument("[IMAGE]", "the image that the system was booted from", DEFAULT_IMAGE)
  .action((path: string) => untilStopped(signalled(), (request) => attach(path, request)));

const images = program
  .command("image")
  .description("create, check, back up and list disk images, and copy files in and out");
const PATH = 'a Multics pathname: quote it, as ">udd>ProgLing", or write /udd/ProgLing';
const imageCommand = (name: string, description: string): Command =>
  images.command(name).description(description).argument("<IMAGE>", "the image file");

imageCommand("create", "build an image from a site folder; it never overwrites")
  .option("--site <DIR>", "the site folder; by default the starter site")
  .addOption(
    new Option(
      "--bare",
      "make a site with only a system administrator, and ask for their password",
    ).conflicts("site"),
  )
  .action(create);
imageCommand("check", "verify checksums, directories, quota and tables; it never writes the image")
  .argument("[COPY]", "the file that --repair writes; by default NAME.repaired.img")
  .option("--repair", "write a repaired copy, and list what could not be saved")
  .action(check);
imageCommand("backup", "make a consistent copy, even while the system runs; it never overwrites")
  .argument("<COPY>", "the new file")
  .action(backup);
imageCommand("ls", "list a directory").argument("[PATH]", PATH).action(list);
imageCommand("get", "copy out a segment's text, or a directory's tree")
  .argument("<PATH>", PATH)
  .argument("[FILE]", "the file to write, by default standard output; for a tree, a folder")
  .action(get);
imageCommand("put", "copy in a file's text, or a folder's tree, while the system is shut down")
  .argument("<FILE>", "the host's file or folder, or - for standard input")
  .argument("<PATH>", PATH)
  .option(
    "--encoding <NAME>",
    "the file's encoding, such as windows-1251, if it cannot be detected",
  )
  .action(put);

program
  .command("cv_pmf")
  .description("check a project master file (PMF) with the system's own compiler")
  .argument("<FILE>", "the PMF, or - for standard input")
  .option("--print", "also print the compiled table as a PMF in canonical (standard) form")
  .action(cvPmf);

/**
 * Runs a subcommand that handles the stop signals itself, and then ends the host process.
 * @param request Resolves when the host asks the subcommand to stop.
 */
async function untilStopped(
  request: Promise<string>,
  command: (request: Promise<string>) => Promise<void>,
): Promise<void> {
  stopWaitingForReaders();
  await command(request).catch(fail);
  await exitAfterOutput(request);
}

/** Reports an error, and sets the exit status. */
function fail(cause: unknown): void {
  if (cause instanceof CommanderError) {
    if (cause.exitCode !== 0) process.exitCode = 2;
    return;
  }
  process.exitCode = 1;
  const error = fileFailure(cause);
  if (error instanceof BadSite)
    console.error(`${error.message}\nmx645: No image was made. Fix the site and try again.`);
  else if (error instanceof Failure || isRefusal(error)) console.error(`mx645: ${error.message}`);
  else console.error(`mx645: A bug stopped the command: ${describeBug(error)}`);
}

guardOutput((error) => fail(fileFailure(error, "write all of the output")));
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});
program.parseAsync().catch(fail);
