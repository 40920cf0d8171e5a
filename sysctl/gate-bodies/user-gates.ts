// The code behind the `system_control_` gates, which every user may call.
//
// These bodies run in the caller's process, in ring 0. A process cannot destroy itself, so `logout`
// and `new_process` ask the system control process to do that, and wait.

import { formatTime, SECOND } from "../../emu/clock.js";
import { EventChannel, type Native } from "../../emu/scheduler/event-channel.js";
import { WORD_LIMIT } from "../../emu/words.js";
import type { GateBodies } from "../../rings/gatekeeper.js";
import type { User } from "../../rings/user.js";
import { inOneStep } from "../activities.js";
import type { ControlContext } from "../context.js";
import type { OwnProject, systemControl } from "../gates.js";
import { anyPatternMatches, authorityOf } from "../install/authority.js";
import { Messages } from "../sessions/messages.js";
import type { Sessions } from "../sessions/sessions.js";
import { Attribute } from "../tables/attributes.js";

/** Holds the caller in the gate until system control destroys the process. */
function* waitForEver(): Native<void> {
  for (;;) yield new EventChannel();
}

/**
 * Returns whether a user is a system administrator, and if not, the projects that they administer.
 */
function* ownAuthority(
  { tables }: ControlContext,
  user: User,
): Native<{ system: boolean; projects: OwnProject[] }> {
  if (authorityOf(tables, user) === "system") return { system: true, projects: [] };
  const projects = (yield* tables.sat.definition()).projects
    .filter(
      ({ project, administrators }) =>
        project === user.project || anyPatternMatches(administrators, user.person, user.project),
    )
    .flatMap(({ project: name, directory, mask }) => {
      const rank = authorityOf(tables, user, name);
      if (rank !== "registered" && rank !== "delegated") return [];
      return [{ name, directory, rank, temporaryPersons: (mask & Attribute.temp_persons) !== 0 }];
    });
  return { system: false, projects };
}

export function systemControlBodies(
  control: ControlContext,
  sessions: Sessions,
): GateBodies<typeof systemControl> {
  const { clock } = control.machine;
  const messages = new Messages(clock);
  return {
    *logout(caller, hold, brief): Native<void> {
      sessions.leaveSoon(sessions.of(caller), { reason: "logout", hold, brief });
      yield* waitForEver();
    },
    own_status(caller) {
      const { brief, startUp } = sessions.of(caller).terms;
      return {
        person: caller.user.person,
        project: caller.user.project,
        brief,
        startUp,
        replacement: sessions.of(caller).earlierUsage !== undefined,
        processorMicroseconds: Math.round(caller.task.processorTime * 1000) % WORD_LIMIT,
        pageFaults: caller.pageFaults,
        time: Math.floor(clock.calendar() / SECOND),
      };
    },
    who(caller) {
      return sessions.who(
        (session) => session.process === caller || !session.has(Attribute.nolist),
      );
    },
    *new_process(caller): Native<void> {
      const session = sessions.of(caller);
      control.activities.start(inOneStep(() => sessions.replaceProcess(session)));
      yield* waitForEver();
    },
    usage(caller) {
      const { loginTime, weight, usage } = sessions.of(caller);
      return {
        loginTime: Math.floor(loginTime / SECOND),
        weight,
        ratio: caller.task.governor?.ratio ?? 0,
        processorMilliseconds: Math.round(usage.processorTime),
        pageFaults: usage.pageFaults,
      };
    },
    send_message: (caller, person, project, text) =>
      messages.send(sessions.of(caller), sessions.all, person, project, text),
    accept_messages: (caller, accepting) => messages.accept(sessions.of(caller), accepting),
    offer_messages: (caller, command) => messages.offer(sessions.of(caller), command),
    own_authority: (caller) => ownAuthority(control, caller.user),
    own_screen: (caller) => sessions.of(caller).terminal?.modes.screen ?? { rows: 0, columns: 0 },
    format_time: (_caller, time) => formatTime(clock, time * SECOND),
  };
}
