// Who a process works for. It is fixed when the process is made, and no gate can set it.

export interface User {
  readonly person: string;
  readonly project: string;
  /** One letter: `a` for someone at a terminal, `z` for the system itself. */
  readonly tag: string;
}

export const INTERACTIVE_TAG = "a";

/** The system control process. No login gets its tag. */
export const INITIALIZER: User = { person: "Initializer", project: "SysDaemon", tag: "z" };

/** As `Smith.ProgLing`. */
export const userName = ({ person, project }: Pick<User, "person" | "project">): string =>
  `${person}.${project}`;

/** As `Smith.ProgLing.a`. */
export const fullUserName = (user: User): string => `${userName(user)}.${user.tag}`;
