// This is the text of the tour of the starter site. `help tour` shows it, docs/tour.md is generated
// from it, and a test replays its transcripts.
//
// Each step is done as one user. A step and its heading must fit in 8 rows, which is the room in a
// pane of the console on a screen of 80 columns by 24 rows.

export interface TourPart {
  readonly prose: string;
  /** The name of the terminal at which this part is typed. */
  readonly terminal: string;
  /**
   * What appears at the terminal. The user types each line that begins with `! `. The other lines
   * are the system's output, in which `...` stands for any text.
   */
  readonly transcript: string;
}

export interface TourStep extends TourPart {
  readonly title: string;
  /** The user who does the step, written as Person.Project. */
  readonly user: string;
  /**
   * The instructions for becoming that user. They are absent if the previous step had the same
   * user.
   */
  readonly arrival?: TourPart;
}

const LOGOUT = "! logout -hold\n...\n";

/**
 * Returns the transcript of a login. On the starter site, a password is the person's name in lower
 * case.
 */
function login(user: string, typed = user.replace(/\..*/, ""), status = "primary"): string {
  const password = user.replace(/\..*/, "").toLowerCase();
  return `! login ${typed}\nPassword:\n! ${password}\n${user} logged in ... (${status}, 2 units).\n...`;
}

export const TOUR_INTRODUCTION =
  "This tour of the starter site takes ten minutes. You will log in, add a user to a project, " +
  "and see a preemption, in which a full system logs one user out to make room for another. " +
  "Type what follows each !. If you are already logged in, begin with logout -hold, which logs " +
  "you out without hanging up.";

const [SMITH, JONES, LEE] = ["Smith.ProgLing", "Jones.ProgLing", "Lee.ProgLing"];
const ADMIN = "Admin.SysAdmin";

export const TOUR_STEPS: readonly TourStep[] = [
  {
    title: "Look around",
    user: SMITH,
    arrival: {
      prose: "Log in as Smith. To change users, logout -hold logs out without hanging up.",
      terminal: "first",
      transcript: login(SMITH),
    },
    prose:
      'At login, "primary" means your place is guaranteed, and "2 units" is the load you add. ' +
      "In a pathname, > goes down into a directory and < goes up.",
    terminal: "first",
    transcript: "! print_wdir\n>udd>ProgLing>Smith\n! list <\n...",
  },
  {
    title: "Meet the rings",
    user: SMITH,
    prose:
      "ProgLing.installed.pdt is the project definition table (PDT), which says who may log in " +
      "on this project. Only ring 0, the most privileged ring, may read it. You run in ring 4, " +
      "so the machine refuses.",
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
      prose:
        "Log in as Jones, who administers the project. With -hold, logout keeps the terminal " +
        "connected for the next login.",
      terminal: "first",
      transcript: LOGOUT + login(JONES),
    },
    prose:
      "Even Jones cannot read or change the PDT. An administrator edits its source text, the " +
      "project master file (PMF), in the project's directory. The PMF lists the users after its " +
      "Attributes line. In the next step you will find that line with edm, the text editor, and " +
      "add Lee below it.",
    terminal: "first",
    transcript: "! change_wdir <\n! list *.pmf\n...",
  },
  {
    title: "Add Lee to the source",
    user: JONES,
    prose: "In the editor edm, f finds a line, i inserts below it, w saves and q quits.",
    terminal: "first",
    transcript: "! edm ProgLing.pmf\nEdit.\n! f Attributes\n...\n! i personid: Lee;\n! w\n! q",
  },
  {
    title: "Install the PDT",
    user: JONES,
    prose:
      "Convert the PMF to a table. Then ask system control, the process that manages logins, to " +
      "install the table as the new PDT.",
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
    prose:
      "Lee is a standby user. When the system is full, a standby user is logged out to make room " +
      "for a primary user.",
    terminal: "first",
    transcript: "! who -long\n...",
  },
  {
    title: "Fill the system",
    user: ADMIN,
    arrival: {
      prose:
        "Leave Lee logged in, and log in as Admin, the system administrator, at a second " +
        "terminal. In the console, press ^T (control-T) to open one. Otherwise, connect from " +
        "another window.",
      terminal: "second",
      transcript: login(ADMIN),
    },
    prose:
      "The system's capacity is counted in load units, and Lee and Admin weigh 2 units each. " +
      "Lower the capacity to 5 units, so that another such user does not fit.",
    terminal: "second",
    transcript: "! operator maxunits 5\nMaxunits is 5...\n...",
  },
  {
    title: "See a preemption",
    user: SMITH,
    arrival: {
      prose:
        "Open a third terminal (^T in the console), and log in as Smith. Smith can take " +
        "ProgLing's primary line, a place that is reserved for the project, and so gets in even " +
        "when the system is full.",
      terminal: "third",
      transcript: login(SMITH),
    },
    prose:
      "To make room for Smith, the standby user who logged in first is preempted (logged out). " +
      "Look at Lee's terminal, the first. In the console, ^G goes to the next terminal: press it " +
      "once for Lee's, and once more for Admin's, where the tour continues.",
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
    prose: "Restore the system's capacity. Then try basic, or the programs in >samples.",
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
