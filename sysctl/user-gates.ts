// The bodies of the `system_control_` gates.

import { formatTime, SECOND } from "../emu/clock.js";
import { EventChannel, type Native } from "../emu/scheduler/event-channel.js";
import { WORD_LIMIT } from "../emu/words.js";
import type { GateBodies } from "../rings/gatekeeper.js";
import type { Control } from "./control.js";
import type { systemControl } from "./gates.js";
import type { Sessions } from "./sessions.js";
import { Attribute } from "./tables/attributes.js";

export function systemControlBodies(
  control: Control,
  sessions: Sessions,
): GateBodies<typeof systemControl> {
  const { clock } = control.machine;
  return {
    *logout(caller, hold, brief): Native<void> {
      sessions.leaveSoon(sessions.of(caller), { reason: "logout", hold, brief });
      for (;;) yield new EventChannel();
    },
    own_status(caller) {
      const { brief, startUp } = sessions.of(caller).terms;
      return {
        person: caller.user.person,
        project: caller.user.project,
        brief,
        startUp,
        processorMicroseconds: Math.round(caller.task.processorTime * 1000) % WORD_LIMIT,
        pageFaults: caller.pageFaults,
        time: Math.floor(clock.calendar() / SECOND),
      };
    },
    who: (caller) =>
      sessions.who((session) => session.process === caller || !session.has(Attribute.nolist)),
    format_time: (_caller, time) => formatTime(clock, time * SECOND),
  };
}
