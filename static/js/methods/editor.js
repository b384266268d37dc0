// The method editor. Each module draws its own part of the draft.
import "./analyte-list.js";
import "./analyte-form.js";
import "./levels-paste.js";
import "./many.js";
import "./overrides.js";
import "./saving.js";
import "./settings.js";
import "./spectra.js";
import { choose, draft, offered } from "./draft.js";
import { drawFindings } from "./findings.js";
import { followProposal, openProposal } from "./proposal.js";

choose(draft.method.analytes[0]);
drawFindings();

const asked = location.hash.slice(1);
history.replaceState(null, "", location.pathname);
if (offered.has_proposal) followProposal();
else if (asked === "analytes" || asked === "times") openProposal(asked);
