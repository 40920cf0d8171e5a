// The login suite times each kind of login, and shows how the time divides among the stages. Each
// login is made both over a direct connection inside this host process ("in process") and over a
// real pty (pseudo-terminal device).
//
// Figures that are compared are sampled in turn, so that a change in the host's speed affects both.

import { copyFileSync } from "node:fs";
import { counted, grouped } from "../base/phrases.js";
import { Failure } from "../cli/failure.js";
import { loadHasher } from "../cli/host/argon2.js";
import { hostCryptography } from "../cli/host/host.js";
import { imageFailure } from "../cli/image/image-file.js";
import type { Terminal } from "../cli/scripted-terminal.js";
import type { Cryptography } from "../sysctl/login/passwords.js";
import { loadOf } from "../sysctl/sessions/load-control.js";
import { DIGEST_BYTES, HASH_COST, SALT_BYTES } from "../sysctl/tables/password-hash.js";
import { openPtyLines } from "../terminals/host/pty.js";
import { BenchSystem, benchSite, buildBenchImage, PASSWORD, scratchImage } from "./bench-site.js";
import { bootRows } from "./boot.js";
import { connectByPty } from "./host-lines.js";
import { type Attempt, type Sample, STAGES, timeLogin } from "./login-timer.js";
import { mean, median, percentile, timed } from "./measure.js";
import { type Options, progress, type Report, type Row, type Table } from "./report.js";

/** How many samples are discarded at the start, while Node is still optimizing the code. */
const WARM_UP = 20;

const STANDARD: Attempt = {
  request: "login Standard",
  password: PASSWORD,
  outcome: /\(standby, 2 units\)/,
};
const KINDS: Record<string, Attempt> = {
  standard: STANDARD,
  "1-unit": { request: "login Student", password: PASSWORD, outcome: /\(standby, 1 unit\)/ },
  anonymous: { request: "enter Bench", outcome: /^anonymous\.Bench logged in/m },
  // This user has the right password but is not in the project. With a wrong password we would be
  // timing the deliberate delay that follows one.
  refusal: { request: "login Admin Bench", password: PASSWORD, outcome: /does not list Admin/ },
  preempting: { request: "login Member", password: PASSWORD, outcome: /\(primary, 2 units\)/ },
};

interface Series {
  readonly kind: string;
  readonly line: string;
  readonly samples: Sample[];
}

/**
 * Times a login that preempts another user. The load limit is first lowered so that the system is
 * exactly full. Afterwards the preempted user is replaced, so that the crowd keeps its size.
 */
async function timePreemption(
  bench: BenchSystem,
  terminal: Terminal,
  attempt: Attempt,
): Promise<Sample> {
  const { control } = bench.system;
  await control.request(["maxunits", String(loadOf(control.sessions.all).units)]);
  const sample = await timeLogin(bench.system, terminal, attempt);
  const victim = bench.crowd.shift();
  await victim?.expect("You will be logged out");
  victim?.type("logout");
  await victim?.expect("logged out");
  await control.request(["maxunits", "4100"]);
  await bench.admitCrowd(1);
  return sample;
}

/**
 * Times `count` logins of each kind on each connection. The result's `bare` holds times of the
 * password hash alone, which are sampled between the logins of the first kind.
 */
async function timeKinds(
  bench: BenchSystem,
  kinds: Record<string, Attempt>,
  count: number,
): Promise<{ series: Series[]; bare: number[] }> {
  const ptys = await openPtyLines(1, bench.system.answer).catch(() => undefined);
  const overPty = ptys?.lines.map(({ device }) => connectByPty(device)) ?? [];
  if (ptys === undefined) progress("leaving out the pty, because this host gives no pty lines");
  for (const terminal of overPty) await terminal.expect(/^Load = .*\n.*\n/m);
  const terminals = [await bench.connect(), ...overPty];

  const hash = await loadHasher();
  const password = Buffer.from(PASSWORD);
  const recipe = { ...HASH_COST, salt: new Uint8Array(SALT_BYTES) };
  const series: Series[] = [];
  const bare: number[] = [];
  for (const [index, [kind, attempt]] of Object.entries(kinds).entries()) {
    progress(`${counted(count, `${kind} login`)} on each line`);
    const ofKind = terminals.map((_, at) => ({
      kind,
      line: at === 0 ? "in process" : "pty",
      samples: [] as Sample[],
    }));
    for (let round = -WARM_UP; round < count; round++) {
      for (const [at, terminal] of terminals.entries()) {
        const sample = await (kind === "preempting"
          ? timePreemption(bench, terminal, attempt)
          : timeLogin(bench.system, terminal, attempt));
        if (round >= 0) ofKind[at]?.samples.push(sample);
      }
      if (index === 0) bare.push(await timed(() => hash(password, recipe, DIGEST_BYTES)));
    }
    series.push(...ofKind);
  }
  for (const terminal of overPty) terminal.hangUp();
  await ptys?.close();
  return { series, bare: bare.slice(WARM_UP) };
}

const timesOf = (samples: readonly Sample[]): number[] =>
  samples.map(({ milliseconds }) => milliseconds);

function latencyTable(series: readonly Series[]): Table {
  const row = ({ kind, line, samples }: Series): (string | number)[] => [
    kind,
    line,
    median(timesOf(samples)),
    percentile(timesOf(samples), 0.99),
    1000 / mean(samples.map(({ wholeMilliseconds }) => wholeMilliseconds)),
  ];
  return {
    title: "Password to ready message, one login at a time:",
    cells: [["login", "line", "median ms", "p99 ms", "logins a second"], ...series.map(row)],
  };
}

/**
 * Returns the table of login stages. Each cell has the median time in milliseconds, and then the
 * mean numbers of ring crossings and page faults.
 */
function stageTable(series: readonly Series[]): Table {
  const shown = series.filter(({ line }, index) => line === "in process" || index === 1);
  const cell = (stage: string, { samples }: Series): string => {
    const costs = samples.flatMap(({ stages }) => stages.get(stage) ?? []);
    if (costs.length === 0) return "";
    const counts = (["crossings", "pageFaults"] as const).map((meter) =>
      Number(mean(costs.map((cost) => cost[meter])).toFixed(1)),
    );
    return `${median(costs.map(({ milliseconds }) => milliseconds)).toFixed(3)} (${counts.join(", ")})`;
  };
  return {
    title: "By stage, as median ms (ring crossings, page faults):",
    cells: [
      ["stage", ...shown.map(({ kind, line }) => (line === "pty" ? `${kind}, pty` : kind))],
      ...STAGES.map((stage) => [stage, ...shown.map((one) => cell(stage, one))]),
    ],
  };
}

/**
 * Returns cryptography that computes each real hash once and then remembers it. The hash takes most
 * of a login's time, and would otherwise hide the cost of the other stages.
 */
function rememberingHashes(): Cryptography {
  const digests = new Map<string, Promise<Uint8Array>>();
  return {
    ...hostCryptography,
    argon2id(password, recipe, bytes) {
      const key = `${recipe.salt} ${password}`;
      const digest = digests.get(key) ?? hostCryptography.argon2id(password, recipe, bytes);
      digests.set(key, digest);
      return digest;
    },
  };
}

/** Measures whether a login slows down with many users logged in, or with a large project. */
async function scalingRows(count: number): Promise<Row[]> {
  progress("logins without the hash, on a small site and two large ones");
  const setUp = async (
    users: number,
    entries: number,
  ): Promise<{ bench: BenchSystem; terminal: Terminal; samples: Sample[] }> => {
    const bench = await BenchSystem.boot(
      await buildBenchImage(benchSite(entries)),
      rememberingHashes(),
    );
    await bench.admitCrowd(users);
    return { bench, terminal: await bench.connect(), samples: [] };
  };
  const sites = [await setUp(10, 10), await setUp(1000, 10), await setUp(10, 4000)];
  for (let round = 0; round < WARM_UP + count; round++) {
    for (const { bench, terminal, samples } of sites)
      samples.push(await timeLogin(bench.system, terminal, STANDARD));
  }
  for (const { bench } of sites) await bench.shutdown();
  const [small = 0, crowded = 0, long = 0] = sites.map(({ samples }) =>
    median(timesOf(samples.slice(WARM_UP))),
  );
  const against = {
    unit: "ms",
    baseline: { name: "10 users, 10 entries", value: small, unit: "ms" },
    goal: { by: "ratio", atMost: 1.25 },
  } as const;
  return [
    { name: "without the hash, 1,000 users in", value: crowded, ...against },
    { name: "without the hash, 4,000 PDT entries", value: long, ...against },
  ];
}

async function bootCopy(image: string): Promise<BenchSystem> {
  const copy = scratchImage();
  copyFileSync(image, copy);
  return BenchSystem.boot(copy).catch((error: unknown) =>
    Promise.reject(imageFailure(image, error)),
  );
}

/** Returns the login to time on the user's own image, from `--login` and MX645_PASSWORD. */
function ownLogin({ login }: Options): Record<string, Attempt> {
  const password = process.env.MX645_PASSWORD;
  if (login === undefined || password === undefined) {
    throw new Failure(
      "Your own image needs someone to log in as.\nGive --login Person.Project, and put the password in MX645_PASSWORD.",
    );
  }
  return { [login]: { request: `login ${login}`, password, outcome: / logged in / } };
}

export async function loginSuite(options: Options): Promise<Report> {
  const { image, users = 1000, pdt = 10, samples = 200 } = options;
  const kinds = image === undefined ? KINDS : ownLogin(options);
  const bench =
    image === undefined
      ? await BenchSystem.boot(await buildBenchImage(benchSite(pdt)))
      : await bootCopy(image);
  if (image === undefined) {
    progress(`letting ${counted(users, "user")} in`);
    await bench.admitCrowd(users);
  }
  const { series, bare } = await timeKinds(bench, kinds, samples).finally(() => bench.shutdown());

  const baseline = { name: "bare argon2id", value: median(bare), unit: "ms" };
  const setting = image === undefined ? `${grouped(users)} users in` : "your image";
  const rows = series
    .filter(({ kind }) => kind === series[0]?.kind)
    .map(
      ({ line, samples: taken }): Row => ({
        name: `password to ready, ${setting}, ${line}`,
        value: median(timesOf(taken)),
        unit: "ms",
        baseline,
        goal: { by: "ratio", atMost: 1.15 },
      }),
    );
  const tailored = [image, options.users, options.pdt].some((option) => option !== undefined);
  return {
    rows: tailored ? rows : [...rows, ...(await scalingRows(samples * 3)), ...(await bootRows())],
    tables: [latencyTable(series), stageTable(series)],
  };
}
