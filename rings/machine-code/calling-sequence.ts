// The layout of the standard stack frame and argument list. The assembler, the compilers and the
// gatekeeper must all agree on it. A caller runs the `call` sequence below. The called procedure
// runs `save` to create its stack frame, and `return` to go back.
//
//     call    stb sp|0   sreg sp|8   eapap list   stcd sp|20   tra target
//     save    eapbp sp|18,*   stpsp bp|16   eapbp bp|T   stpbp bp|18-T   eabsp bp|-T   stpap sp|26
//     return  ldb sp|16,*   lreg sp|8   rtcd sp|20
//
// In these sequences, `sp|8` means the word 8 past the one that the base register sp points to, and
// `,*` means to follow the pointer stored there. `Frame`, below, names the offsets. T is the size
// of the stack frame. The stack grows toward higher offsets.

/**
 * The numbers of the base registers, which work in pairs: the even one holds an offset, and the odd
 * one holds a segment number. ap points to the argument list, lp to the linkage section and sp to
 * the stack frame. bp is free for any use.
 */
export const Base = { ap: 0, ab: 1, bp: 2, bb: 3, lp: 4, lb: 5, sp: 6, sb: 7 } as const;

/** The offsets of the parts of a stack frame. A frame's size is a multiple of `alignment`. */
export const Frame = {
  bases: 0,
  registers: 8,
  backPointer: 16,
  forwardPointer: 18,
  returnPoint: 20,
  /** Holds a call's target while ap and bp are in use. */
  targetPointer: 24,
  argumentPointer: 26,
  locals: 32,
  alignment: 8,
} as const;

/**
 * The number of words before the pointers in an argument list. The upper half of word 0 holds twice
 * the number of arguments, because each argument's pointer takes two words.
 */
export const ARGUMENT_LIST_HEADER = 2;
