// A plain model of load control, written from the rules and sharing no code with the product.
//
// A SAT is { maxUnits, maxUsers, warning, weights, projects: { name: { lines, mask } } }, and a
// PDT is { person: { attributes, procedure } }. Attributes are lists of names.

export class Model {
  users = [];
  now = 0;
  operatorLimit;

  constructor(
    public sat,
    public pdts,
  ) {}

  has(user, attribute) {
    const written = this.pdts[user.project]?.[user.person]?.attributes ?? [];
    return written.includes(attribute) && this.maskAllows(user.project, attribute);
  }

  maskAllows(project, attribute) {
    return this.sat.projects[project].mask.includes(attribute);
  }

  exists({ person, project }) {
    return project in this.sat.projects && person in this.pdts[project];
  }

  /** Returns the users who count toward the load, which leaves out those under notice. */
  counted() {
    return this.users.filter((user) => user.deadline === undefined);
  }

  units() {
    return this.counted().reduce((sum, user) => sum + user.weight, 0);
  }

  fits(weight) {
    const maxUnits = this.operatorLimit ?? this.sat.maxUnits;
    return this.units() + weight <= maxUnits && this.counted().length < this.sat.maxUsers;
  }

  holders(project) {
    return this.counted().filter((user) => user.project === project && user.primary);
  }

  /** Returns "primary", "standby" or "refused". */
  login(user, argument) {
    if (!this.exists(user)) return "refused";
    const again = this.users.some(
      (other) => other.person === user.person && other.project === user.project,
    );
    if (again && !this.has(user, "multip")) return "refused";
    if (argument === "-force" && !this.has(user, "guaranteed_login")) return "refused";

    user.weight = this.sat.weights[this.pdts[user.project][user.person].procedure] ?? 2;
    user.primary =
      this.has(user, "primary_line") &&
      this.holders(user.project).length < this.sat.projects[user.project].lines;
    if (!this.fits(user.weight)) {
      if (!user.primary && argument !== "-force") return "refused";
      if (user.primary && argument === "-no_preempt" && this.nextToPreempt()) return "refused";
      for (let freed = 0; user.primary && freed < user.weight && !this.fits(user.weight); ) {
        const victim = this.nextToPreempt();
        if (!victim) break;
        victim.deadline = this.now + this.sat.warning;
        victim.told.push("preempted");
        freed += victim.weight;
      }
    }
    this.users.push(user);
    this.pass(0);
    return user.primary ? "primary" : "standby";
  }

  preemptible() {
    return this.counted().filter((user) => !user.primary && !this.has(user, "nobump"));
  }

  /** Returns the standby users of a project who could hold a primary line, oldest first. */
  waiting(project) {
    return this.counted().filter(
      (user) => user.project === project && !user.primary && this.has(user, "primary_line"),
    );
  }

  nextToPreempt() {
    return this.preemptible()[0];
  }

  nextToPromote(project) {
    return this.waiting(project)[0];
  }

  nextToDemote(project) {
    return this.holders(project).at(-1);
  }

  leave(user) {
    this.users = this.users.filter((other) => other !== user);
    this.shareLines();
  }

  pass(seconds) {
    this.now += seconds;
    this.users = this.users.filter((user) => !(user.deadline <= this.now));
  }

  /** Sets the operator's limit on load units, and returns whether the limit was accepted. */
  setMaxUnits(units) {
    if (2 * this.sat.maxPrimary >= units) return false;
    this.operatorLimit = units;
    return true;
  }

  installSat(sat) {
    this.sat = sat;
    this.operatorLimit = undefined;
    this.afterInstall();
  }

  installPdt(project, pdt) {
    this.pdts[project] = pdt;
    this.afterInstall();
  }

  afterInstall() {
    this.users = this.users.filter((user) => this.exists(user));
    this.shareLines();
  }

  shareLines() {
    const set = (user, primary) => {
      user.primary = primary;
      user.told.push(primary ? "promoted" : "demoted");
    };
    for (const user of this.counted())
      if (user.primary && !this.has(user, "primary_line")) set(user, false);
    for (const [project, { lines }] of Object.entries(this.sat.projects)) {
      while (this.holders(project).length > lines) set(this.nextToDemote(project), false);
      while (this.holders(project).length < lines && this.nextToPromote(project))
        set(this.nextToPromote(project), true);
    }
  }
}
