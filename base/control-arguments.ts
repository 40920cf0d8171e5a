// Separating control arguments from operands, for commands and for the login line.
//
// A control argument is Multics's name for an option: a word such as `-long`. Some control
// arguments take the next word as their value, as in `-ring 5`. Every other word is an operand.
// This module does the separating. Its user decides which words count as control arguments, and
// words the refusals.

export interface ControlArgument {
  /** Every spelling, with the long name first. */
  readonly names: readonly string[];
  /**
   * What the value is called in messages, such as `PATH`, if the control argument takes a value.
   */
  readonly valueName?: string | undefined;
}

export interface ArgumentRules<Control extends ControlArgument> {
  readonly controls: readonly Control[];
  /** Corrects a word before it is looked at. The value of a control argument is never corrected. */
  correct?(word: string): string;
  /**
   * Says whether a word that is not in `controls` is an operand. `earlier` are the operands so far.
   */
  isOperand(word: string, earlier: readonly string[]): boolean;
  /** Returns the reason for refusing a word that is neither in `controls` nor an operand. */
  unknownReason(word: string): string;
  refuse(reason: string): never;
}

export interface SeparatedArguments<Control> {
  readonly operands: string[];
  /** Each control argument that was given, in order, with its value or "" if it takes none. */
  readonly given: (readonly [Control, string])[];
}

export function separateArguments<Control extends ControlArgument>(
  words: readonly string[],
  rules: ArgumentRules<Control>,
): SeparatedArguments<Control> {
  const operands: string[] = [];
  const given: [Control, string][] = [];
  const rest = words.toReversed();
  for (let typed = rest.pop(); typed !== undefined; typed = rest.pop()) {
    const word = rules.correct?.(typed) ?? typed;
    const control = rules.controls.find(({ names }) => names.includes(word));
    if (control !== undefined) {
      const value = control.valueName === undefined ? "" : rest.pop();
      if (value === undefined) rules.refuse(`${word} must be followed by ${control.valueName}`);
      given.push([control, value]);
    } else if (rules.isOperand(word, operands)) operands.push(word);
    else rules.refuse(rules.unknownReason(word));
  }
  return { operands, given };
}
