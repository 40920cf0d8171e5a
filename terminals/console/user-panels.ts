// Builds the panel that lists the users, and the panel that lists the segments in one user's
// address space.
//
// Each panel is a table whose column headings are in the rule above it. Only the visible rows are
// built.

import { octal } from "../../emu/words.js";
import { type Panel, RULE, title } from "./frame.js";
import type { Style } from "./styles.js";
import { cell, fitted, type Row, span } from "./text.js";
import type { SegmentView, UserView } from "./view.js";

interface Column<Item> {
  readonly heading: string;
  readonly width: number;
  readonly text: (item: Item) => string;
  readonly style?: (item: Item) => Style;
}

/**
 * Returns "primary" or "standby". A user under notice (warned of an automatic logout) no longer
 * counts toward the load, so the seconds that they have left are shown instead.
 */
function standing({ primary, secondsLeft }: UserView): string {
  if (secondsLeft !== undefined) return `out in ${secondsLeft}s`;
  return primary ? "primary" : "standby";
}

function standingStyle({ primary, secondsLeft }: UserView): Style {
  if (secondsLeft !== undefined) return "alarm";
  return primary ? "good" : "plain";
}

const USER_COLUMNS: readonly Column<UserView>[] = [
  { heading: "Line", width: 7, text: ({ terminalName }) => terminalName },
  { heading: "Wt", width: 2, text: ({ weight }) => String(weight).padStart(2) },
  { heading: "Standing", width: 12, text: standing, style: standingStyle },
  { heading: "Ring", width: 4, text: ({ ring }) => String(ring).padStart(3) },
  { heading: "State", width: 8, text: ({ state }) => state },
  { heading: "CPU", width: 4, text: ({ share }) => `${Math.round(share * 100)}%`.padStart(4) },
];

const inCore = ({ pagesInCore, pages }: SegmentView): string =>
  pages === 0 ? "-" : `${pagesInCore ?? "-"}/${pages}`;

const SEGMENT_COLUMNS: readonly Column<SegmentView>[] = [
  { heading: "Brackets", width: 10, text: ({ brackets }) => brackets },
  { heading: "Access", width: 20, text: ({ access }) => access.replace(/^only by a/, "by a") },
  { heading: "In core", width: 8, text: inCore },
];

/** Returns the width that the columns leave for the name at the left of each row. */
const nameWidth = <Item>(columns: readonly Column<Item>[], width: number): number =>
  Math.max(
    8,
    columns.reduce((left, column) => left - column.width - 1, width - 1),
  );

const headings = <Item>(name: Row, columns: readonly Column<Item>[], width: number): Row => [
  ...fitted(name, nameWidth(columns, width), RULE),
  ...columns.flatMap((column) => fitted([span(` ${column.heading} `)], column.width + 1, RULE)),
];

const cells = <Item>(item: Item, columns: readonly Column<Item>[]): Row =>
  columns.map(({ text, width, style }) => span(` ${cell(text(item), width)}`, style?.(item)));

/**
 * Returns the users in display order. Users who have been warned of an automatic logout come first,
 * so that a preemption is visible however long the list is.
 */
export const inOrderShown = (users: readonly UserView[]): UserView[] => [
  ...users.filter(({ secondsLeft }) => secondsLeft !== undefined),
  ...users.filter(({ secondsLeft }) => secondsLeft === undefined),
];

/** Returns the title of the users panel. The title includes a count if some users do not fit. */
function usersName(chosen: number | undefined, room: number, count: number): string {
  if (count <= room) return "Users";
  return chosen === undefined ? `Users 1-${room}/${count}` : `User ${chosen + 1}/${count}`;
}

/**
 * Builds the users panel. While it has the keyboard, the chosen user is highlighted and in view.
 */
export function usersPanel(
  users: readonly UserView[],
  { focused, chosen }: { focused: boolean; chosen: UserView | undefined },
  width: number,
  height: number,
): Panel {
  const room = Math.max(1, height - 1);
  const index = focused && chosen !== undefined ? users.indexOf(chosen) : 0;
  const first = Math.max(0, Math.min(index - Math.floor(room / 2), users.length - room));
  const body = users.slice(first, first + room).map((user) => {
    const name = cell(` ${user.name}`, nameWidth(USER_COLUMNS, width));
    const row = [span(name), ...cells(user, USER_COLUMNS)];
    if (!focused || user !== chosen) return row;
    const marked = row.map(({ text }) => span(text, "chosen"));
    return fitted(marked, width, span(" ", "chosen"));
  });
  const name = title(usersName(focused ? index : undefined, room, users.length), focused);
  return {
    heading: headings(name, USER_COLUMNS, width),
    body: users.length > 0 ? body : [[span(" Nobody is logged in.")]],
  };
}

/** Fits a pathname into a column. A long one loses its beginning, because the end says the most. */
function pathCell(path: string, width: number): string {
  return cell(path.length > width ? `…${path.slice(path.length - width + 1)}` : path, width);
}

/**
 * Builds the panel of a user's segments. `page` selects which screenful is shown, and wraps around
 * from the last screenful to the first.
 */
export function segmentsPanel(
  user: UserView | undefined,
  segments: readonly SegmentView[],
  page: number,
  width: number,
  height: number,
): Panel {
  if (user === undefined) {
    const body = [[span(" A user's segments appear here when they have logged in.")]];
    return { heading: title("Address space"), body };
  }
  const room = Math.max(1, height - 1);
  const pages = Math.max(1, Math.ceil(segments.length / room));
  const shown = ((page % pages) + pages) % pages;
  const first = shown * room;
  const body = segments.slice(first, first + room).map((segment) => {
    const number = ` ${octal(segment.number).padStart(4)} `;
    const path = pathCell(segment.path, nameWidth(SEGMENT_COLUMNS, width) - number.length);
    return [span(number, "faint"), span(path), ...cells(segment, SEGMENT_COLUMNS)];
  });
  const [person] = user.name.split(".");
  const name = `${person} in ring ${user.ring}${pages > 1 ? ` (${shown + 1}/${pages})` : ""}`;
  return { heading: headings(title(name), SEGMENT_COLUMNS, width), body };
}
