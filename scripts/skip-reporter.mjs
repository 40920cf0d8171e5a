// A test reporter that says which tests this host could not run, and why.
// With MX645_NO_SKIPS set, as .ci/run sets it, any skipped test fails the run.

export default class SkipReporter {
  onTestRunEnd(modules) {
    const strict = Boolean(process.env.MX645_NO_SKIPS);
    const counts = new Map();
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        const note = test.result().note ?? (strict ? "they are marked as skipped" : undefined);
        if (note !== undefined) counts.set(note, (counts.get(note) ?? 0) + 1);
      }
    }
    for (const [note, count] of counts) console.log(`Tests skipped: ${count}, because ${note}.`);
    if (!strict || counts.size === 0) return;
    console.log("MX645_NO_SKIPS is set, so the run has failed.");
    process.exitCode = 1;
  }
}
