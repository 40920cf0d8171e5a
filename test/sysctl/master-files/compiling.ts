import { expect } from "vitest";
import { formatDiagnostics } from "../../../base/diagnostics.js";
import { finish } from "../../../base/work.js";

/** One compiler, in the ways that the tests use it. */
export function driving(compiler) {
  const compile = (source) => finish(compiler(source));
  const messages = (source, wanted) =>
    compile(source)
      .diagnostics.filter(({ severity }) => severity === wanted)
      .map(({ message, suggestion }) => `${message}. ${suggestion ?? ""}`);
  const errors = (source) => messages(source, "error");
  return {
    compile,
    errors,
    warnings: (source) => messages(source, "warning"),
    shown: (source) => formatDiagnostics(compile(source), source, "X").join("\n"),
    table(source) {
      expect(errors(source)).toEqual([]);
      return compile(source).value;
    },
  };
}

/** Equals a list of just these messages, in this order. */
export const just = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
