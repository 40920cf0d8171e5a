// These tables list command names that a user may know from Unix or from the real Multics. Advice
// uses them to suggest the command that does the same job in this system.

/**
 * Inverts a table. In the table, each key is a command of this system, and its value lists names
 * from another system. The result maps each of those names to the command.
 */
const byForeignName = (table: Record<string, string>): ReadonlyMap<string, string> =>
  new Map(
    Object.entries(table).flatMap(([here, names]) => names.split(" ").map((name) => [name, here])),
  );

/** Maps each Unix or DOS command to the Multics command that does the same job. */
export const UNIX_COMMANDS = byForeignName({
  print: "cat more less head tail type",
  delete: "rm del",
  create_dir: "mkdir md",
  delete_dir: "rmdir",
  create: "touch",
  logout: "exit quit bye",
  help: "man info apropos ?",
  list: "dir ll",
  link: "ln",
  set_acl: "chmod chown setfacl",
  edm: "vi vim nano ed edit",
  user: "whoami",
  who: "ps w top",
  status: "stat",
  get_quota: "df du quota",
  dump_segment: "od hexdump xxd",
  set_tty: "stty",
  send_message: "write",
  exec_com: "sh bash source",
  alm: "as",
  debug: "gdb",
  start: "fg",
});

/**
 * Maps each command of the real Multics that this system lacks to the most similar command here, or
 * to "" if there is none.
 */
export const ABSENT_COMMANDS = byForeignName({
  edm: "emacs qed qedx qx ted teco",
  basic: "pl1 epl fortran ft cobol apl lisp bcpl pascal calc",
  send_message: "mail ml send_mail sdm",
  accept_messages: "print_messages pm immediate_messages im",
  debug: "probe pb",
  string: "echo",
  date: "day day_name month month_name year long_date",
  time: "hour minute",
  help: "list_help lh",
  print: "dprint dp",
  exec_com: "do",
  "":
    "archive ac abbrev ab bind bd compare compare_ascii cpa compose runoff rf copy_dir cpd " +
    "enter_abs_request ear hold memo print_mail prm read_mail rdm program_interrupt pi sort_seg " +
    "walk_subtree ws set_iacl_seg sis set_iacl_dir sid list_iacl_seg lis list_iacl_dir lid",
});
