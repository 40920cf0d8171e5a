// The user for whom a process works. The user is fixed when the process is created, and no gate can
// change it.

export interface User {
  readonly person: string;
  readonly project: string;
  /** One letter for the kind of process: `a` for an interactive user, `z` for the system itself. */
  readonly tag: string;
}

export const INTERACTIVE_TAG = "a";

/** The user of the system control process. No login is ever given the tag `z`. */
export const INITIALIZER: User = { person: "Initializer", project: "SysDaemon", tag: "z" };

/** Returns the user's name in the form `Smith.ProgLing`. */
export const userName = ({ person, project }: Pick<User, "person" | "project">): string =>
  `${person}.${project}`;

/** Returns the user's name with its tag, in the form `Smith.ProgLing.a`. */
export const fullUserName = (user: User): string => `${userName(user)}.${user.tag}`;
