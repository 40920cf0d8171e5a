// The standard stack frame and argument list, on which the assembler, the compilers and the
// gatekeeper must agree.
//
//     call    stb sp|0   sreg sp|8   eapap list   stcd sp|20   tra target
//     save    eapbp sp|18,*   stpsp bp|16   eapbp bp|T   stpbp bp|18-T   eabsp bp|-T   stpap sp|26
//     return  ldb sp|16,*   lreg sp|8   rtcd sp|20
//
// T is the size of the frame. The stack grows upward.

/** The numbers of the base registers. Each even one is an offset within the segment in the next. */
export const Base = { ap: 0, ab: 1, bp: 2, bb: 3, lp: 4, lb: 5, sp: 6, sb: 7 } as const;

/** Offsets in a frame. Its size is a multiple of `alignment`. */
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

/** An argument list has twice its count in the upper half of word 0, and then a pointer to each. */
export const ARGUMENT_LIST_HEADER = 2;
