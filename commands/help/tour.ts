// The tour of the starter site: one text, which `help tour` shows, the manual reprints, and a test replays.
//
// Each step is done as one user. With its heading, it fits the 8 rows that a pane of the console
// has left at 80 by 24.

export interface TourPart {
  readonly prose: string;
  /** The terminal that it is typed at. */
  readonly terminal: string;
  /** A line that begins with `! ` is typed. The rest is what comes back, where `...` is anything. */
  readonly transcript: string;
}

export interface TourStep extends TourPart {
  readonly title: string;
  /** Who does the step, as Person.Project. */
  readonly user: string;
  /** How to become that user. Without it, the user is the one of the step before. */
  readonly arrival?: TourPart;
}

const LOGOUT = "! logout -hold\n...\n";

function login(user: string, typed = user.replace(/\..*/, ""), status = "primary"): string {
  const password = user.replace(/\..*/, "").toLowerCase();
  return `! login ${typed}\nPassword:\n! ${password}\n${user} logged in ... (${status}, 2 units).\n...`;
}

export const TOUR_INTRODUCTION =
  "Ten minutes on the starter site, from a first login to a preemption. Type what follows each !. " +
  "If you are logged in as someone else, begin with logout -hold.";

const [SMITH, JONES, LEE] = ["Smith.ProgLing", "Jones.ProgLing", "Lee.ProgLing"];
const ADMIN = "Admin.SysAdmin";

export const TOUR_STEPS: readonly TourStep[] = [
  {
    title: "Look around",
    user: SMITH,
    arrival: { prose: "The tour begins as Smith.", terminal: "first", transcript: login(SMITH) },
    prose: "In a pathname, > goes down and < goes up.",
    terminal: "first",
    transcript: "! print_wdir\n>udd>ProgLing>Smith\n! list <\n...",
  },
  {
    title: "Meet the rings",
    user: SMITH,
    prose:
      "ProgLing.installed.pdt is the project definition table (PDT), which says who may log in on " +
      "this project. It is in ring 0 and you are in ring 4, so your descriptor for it allows nothing.",
    terminal: "first",
    transcript: `! print <ProgLing.installed.pdt
print: The ring brackets (0,0,0) do not let ring 4 read it. ...
! explain_access <ProgLing.installed.pdt
...`,
  },
  {
    title: "Find the PDT's source",
    user: JONES,
    arrival: {
      prose: "Log in as Jones, who administers the project.",
      terminal: "first",
      transcript: LOGOUT + login(JONES),
    },
    prose:
      "Even Jones cannot touch the PDT. An administrator edits its source, the project master " +
      "file, which is in the project's directory.",
    terminal: "first",
    transcript: "! change_wdir <\n! list *.pmf\n...",
  },
  {
    title: "Add Lee to the source",
    user: JONES,
    prose: "In the editor, f finds a line, i inserts one, w writes and q quits.",
    terminal: "first",
    transcript: "! edm ProgLing.pmf\nEdit.\n! f Attributes\n...\n! i personid: Lee;\n! w\n! q",
  },
  {
    title: "Install the PDT",
    user: JONES,
    prose: "Convert the source to a table, and hand the table to system control.",
    terminal: "first",
    transcript: `! cv_pmf ProgLing
...
CONVERSION SUCCESSFUL
! install ProgLing.pdt
ProgLing.pdt installed.
  Added: Lee`,
  },
  {
    title: "Be a standby user",
    user: LEE,
    arrival: {
      prose: "Lee is on the project now. Log in as Lee.",
      terminal: "first",
      transcript: LOGOUT + login(LEE, "Lee ProgLing", "standby"),
    },
    prose: "Lee is a standby user, who must leave if a primary user needs the room.",
    terminal: "first",
    transcript: "! who -long\n...",
  },
  {
    title: "Fill the system",
    user: ADMIN,
    arrival: {
      prose:
        "Leave Lee logged in, and be the system administrator at a second terminal. In the " +
        "console, press ^T (control-T) to open one. Elsewhere, connect from another window.",
      terminal: "second",
      transcript: login(ADMIN),
    },
    prose: "Lee and Admin weigh 2 load units each. Shrink the system until nobody else fits.",
    terminal: "second",
    transcript: "! operator maxunits 5\nMaxunits is 5...\n...",
  },
  {
    title: "See a preemption",
    user: SMITH,
    arrival: {
      prose:
        "Open a third terminal (^T in the console), and log in as Smith. Smith can take " +
        "ProgLing's primary line, and so always gets in.",
      terminal: "third",
      transcript: login(SMITH),
    },
    prose:
      "To make room for Smith, the oldest standby user is preempted. Look at Lee's terminal, the " +
      "first. In the console, ^G goes to the next terminal: press it once for Lee's, and once " +
      "more for Admin's, where the tour goes on.",
    terminal: "first",
    transcript: "You will be logged out in 30 seconds. Preempted ...",
  },
  {
    title: "Tidy up",
    user: ADMIN,
    arrival: {
      prose: "Go back to Admin's terminal, the second (^G in the console).",
      terminal: "second",
      transcript: "",
    },
    prose: "Give the system its size back. Then try basic, or the programs in >samples.",
    terminal: "second",
    transcript: "! operator maxunits 8\nMaxunits is 8...\n...",
  },
];

/** The whole tour in order. The first part of each step opens with the step's number and title. */
export const TOUR: readonly TourPart[] = TOUR_STEPS.flatMap((step, index) =>
  [...(step.arrival === undefined ? [] : [step.arrival]), step].map((part, place) => ({
    prose: place === 0 ? `${index + 1}. ${step.title}. ${part.prose}` : part.prose,
    terminal: part.terminal,
    transcript: part.transcript,
  })),
);
