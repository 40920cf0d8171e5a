// Models that each break one rule of load control on purpose.
//
// The system must disagree with every one of them. That shows that the simulation reaches each
// rule, and that the comparison would notice if the system itself made the same mistake.

import { Model } from "./model.js";

export const WRONG_MODELS = {
  "preempts the newest": class extends Model {
    nextToPreempt() {
      return this.preemptible().at(-1);
    }
  },
  "promotes the newest": class extends Model {
    nextToPromote(project) {
      return this.waiting(project).at(-1);
    }
  },
  "demotes the oldest": class extends Model {
    nextToDemote(project) {
      return this.holders(project)[0];
    }
  },
  "ignores the mask": class extends Model {
    maskAllows() {
      return true;
    }
  },
};
