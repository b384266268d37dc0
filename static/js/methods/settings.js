// The method's name, standard, profile and settings.
import { fill, markInvalid, read } from "./binding.js";
import { byId } from "../dom.js";
import { change, draft, offered, on, typed } from "./draft.js";
import { faultyPaths, findingLine, findingsOf } from "./findings.js";

const label = (profile) => `${profile.name}, version ${profile.version}`;
let profiles = [];

function drawOwnFindings() {
  const findings = findingsOf(null).filter(({ path }) => path !== "levels");
  byId("settings-findings").replaceChildren(...findings.map(findingLine));
  markInvalid(byId("settings"), "settings.", faultyPaths(findings));
}

on("redraw", () => {
  const { standard, profile, settings = {} } = draft.method;
  profiles = offered.profiles.filter((one) => one.standard === standard).map((one) => one.profile);
  if (profile && !profiles.some((one) => label(one) === label(profile))) profiles.push(profile); // it was imported
  const options = profiles.map((one, place) => new Option(label(one), place, false, profile && label(one) === label(profile)));
  byId("profile").replaceChildren(new Option("None", ""), ...options);
  byId("standard").value = standard;
  byId("standard-name").textContent = byId("standard").selectedOptions[0]?.text ?? "";
  fill(byId("settings"), settings);
  drawOwnFindings();
});
on("findings", drawOwnFindings);

byId("settings").addEventListener("input", ({ target }) => {
  read(target, (draft.method.settings ??= {}));
  typed();
});
byId("standard").addEventListener("change", ({ target }) => {
  const undo = draft.method.profile ? "change the standard and drop the profile" : "change the standard";
  change((method) => Object.assign(method, { standard: target.value, profile: null }), undo);
});
byId("profile").addEventListener("change", ({ target }) => change((method) => (method.profile = profiles[target.value] ?? null)));
byId("method-name")?.addEventListener("input", ({ target }) => {
  draft.name = target.value;
  typed();
});
