// The tour: one text, which `help tour` shows and the manual reprints, and a test replays.

export interface TourStep {
  readonly prose: string;
  /** The terminal that it is typed at. */
  readonly terminal: string;
  /** A line that begins with `! ` is typed. The rest is what comes back, where `...` is anything. */
  readonly transcript: string;
}

const login = (person: string, project: string): string =>
  `! login ${person}\nPassword:\n! ${person.toLowerCase()}\n${person}.${project} logged in ... (primary, 2 units).\n...`;

export const TOUR_INTRODUCTION =
  "Ten minutes on the starter site, from a first login to a preemption. Type what follows each !. " +
  "If you are logged in as someone else, begin with logout -hold.";

export const TOUR: readonly TourStep[] = [
  {
    prose: "1. Look around. In a pathname, > goes down and < goes up.",
    terminal: "first",
    transcript: `${login("Smith", "ProgLing")}
! print_wdir
>udd>ProgLing>Smith
! list <
...`,
  },
  {
    prose:
      "2. Meet the rings. ProgLing.installed.pdt is the table of who may log in on this project. It " +
      "is in ring 0, and you are in ring 4, so your descriptor for it allows nothing.",
    terminal: "first",
    transcript: `! print <ProgLing.installed.pdt
print: The ring brackets (0,0,0) do not let ring 4 read it. ...
! explain_access <ProgLing.installed.pdt
...
! logout -hold
...`,
  },
  {
    prose:
      "3. Install a PDT. Jones administers the project, yet he cannot touch that table either. He " +
      "edits its source, converts it, and hands the result to system control. Let Lee in:",
    terminal: "first",
    transcript: `${login("Jones", "ProgLing")}
! change_wdir <
! edm ProgLing.pmf
Edit.
! f Attributes
...
! i personid: Lee;
! w
! q
! cv_pmf ProgLing
...
CONVERSION SUCCESSFUL
! install ProgLing.pdt
ProgLing.pdt installed.
  Added: Lee
! logout -hold
...`,
  },
  {
    prose: "4. See a preemption. Lee is on the project now, but only as a standby user.",
    terminal: "first",
    transcript: `! login Lee ProgLing
Password:
! lee
Lee.ProgLing logged in ... (standby, 2 units).
...`,
  },
  {
    prose:
      "At a second terminal, be the system administrator, and shrink the system until it is full.",
    terminal: "second",
    transcript: `${login("Admin", "SysAdmin")}
! operator maxunits 5
Maxunits is 5.`,
  },
  {
    prose: "At a third, be Smith again. He can take ProgLing's primary line, so he always gets in.",
    terminal: "third",
    transcript: login("Smith", "ProgLing"),
  },
  {
    prose: "And back at the first, the oldest standby user pays for it.",
    terminal: "first",
    transcript: "You will be logged out in 30 seconds. Preempted ...",
  },
  {
    prose: "Give the system its size back. Then try basic, or the programs in >samples.",
    terminal: "second",
    transcript: "! operator maxunits 8\nMaxunits is 8.",
  },
];
