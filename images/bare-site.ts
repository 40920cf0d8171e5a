// The smallest useful site. It has one system administrator, who can then add everything else.

import { pmfName, SMF_NAME } from "../sysctl/install/installed-tables.js";
import type { Site } from "./site.js";

export const BARE_ADMINISTRATOR = { person: "Admin", project: "SysAdmin" } as const;

const SMF = `/* The system master file: the limits of the site, and its projects.
   Use new_proj, edit_proj and delete_proj, or else edm, cv_smf and install. */
Maxunits: 100;
Maxusers: 50;
Maxprim: 20;
Warning: 60;
Uwt: special_listener, 1;
Administrator: *.SysAdmin;

projectid: SysAdmin;
  maxprim: 1;
  attributes: primary_line, nobump, guaranteed_login, multip, ^anonymous;

end;
`;

const PMF = `/* Everyone on this project is a system administrator. */
Projectid: SysAdmin;
Attributes: primary_line, nobump, guaranteed_login, multip, vinitproc, vhomedir, nostartup;

personid: Admin;

end;
`;

export const bareSite = (password: string): Site => ({
  masterFiles: new Map([
    [SMF_NAME, SMF],
    [pmfName(BARE_ADMINISTRATOR.project), PMF],
  ]),
  persons: [
    { person: BARE_ADMINISTRATOR.person, password, defaultProject: BARE_ADMINISTRATOR.project },
  ],
});
