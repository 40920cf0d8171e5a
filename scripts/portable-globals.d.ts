// The only globals that the portable code may use, beyond those of JavaScript itself.
//
// The portable code must run on any host: every layer except cli/, terminals/host/ and
// terminals/console/. tsconfig.portable.json compiles the portable code with this file, and with neither Node's
// types nor the browser's. Add a global here only if Node and every browser can run code that uses it.

declare class TextEncoder {
  encode(text: string): Uint8Array<ArrayBuffer>;
}

declare class TextDecoder {
  constructor(encoding?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  decode(bytes?: ArrayBufferView, options?: { stream?: boolean }): string;
}

interface ErrorConstructor {
  /** How many calls a new error records in its stack. An engine without this setting ignores it. */
  stackTraceLimit: number;
}

// A library's own types can bring in all of Node's types, or the browser's. If the portable code imports such
// a library, the compiler reports that the error which is expected on one of these lines is missing.

// @ts-expect-error: the portable code must not see Node's types.
type NodeProcess = typeof process;
// @ts-expect-error: the portable code must not see the browser's types.
type BrowserDocument = typeof document;
