// The limits of the standard that the chosen analyte changes.
import { button, byId, element } from "../dom.js";
import { change, draft, offered, on, typed } from "./draft.js";

const BAND_COLUMNS = { from: "From abundance (%)", inclusive: "Inclusive", absolute: "± absolute", relative: "± % relative" };
const parameters = () => offered.parameters[draft.method.standard];

function control(record, key, ariaLabel, isSwitch) {
  const input = element("input", isSwitch ? { type: "checkbox", checked: record[key] ?? true } : { value: record[key] ?? "", inputMode: "decimal" });
  input.ariaLabel = ariaLabel;
  input.addEventListener("input", () => {
    record[key] = isSwitch ? input.checked : input.value;
    typed();
  });
  return input;
}

function bandTable(bands, label) {
  const columns = Object.entries(BAND_COLUMNS);
  const rows = bands.map((band, place) => {
    const controls = columns.map(([key, text]) => control(band, key, `${label}, band ${place + 1}: ${text}`, key === "inclusive"));
    const remove = button("Remove the band", () => change(() => bands.splice(place, 1), "remove the band"), "small quiet");
    return element("tr", {}, ...[...controls, remove].map((part) => element("td", {}, part)));
  });
  const add = button("Add a band", () => change(() => bands.push({ from: "", inclusive: true, absolute: "", relative: "" })));
  const head = element("tr", {}, ...columns.map(([, text]) => element("th", {}, text)), element("td", {}, add));
  return element("table", { className: "compact" }, element("thead", {}, head), element("tbody", {}, ...rows));
}

function override(overrides, name) {
  const { label = name, type, unit, clause, published } = parameters().find((one) => one.name === name) ?? {};
  const line = element(
    "div",
    { className: "row" },
    element("strong", {}, label),
    type && type !== "bands" && control(overrides, name, label, type === "switch"),
    unit,
    element("span", { className: "muted grow" }, type ? `The standard (${clause}): ${published}` : "Not a limit of this standard."),
    button("Remove the override", () => change(() => delete overrides[name], "remove the override")),
  );
  return element("div", { className: "override" }, line, type === "bands" && bandTable(overrides[name], label));
}

on("redraw", () => {
  const overrides = draft.chosen?.overrides ?? {};
  byId("overrides").replaceChildren(...Object.keys(overrides).map((name) => override(overrides, name)));
  const free = parameters().filter(({ name }) => !(name in overrides));
  byId("parameter").replaceChildren(...free.map(({ name, label, clause }) => new Option(`${label} (${clause})`, name)));
  byId("add-override").disabled = !free.length;
});

byId("add-override").addEventListener("click", () => {
  const parameter = parameters().find(({ name }) => name === byId("parameter").value);
  const inForce = draft.method.profile?.changes[parameter.name] ?? parameter.default;
  change(() => ((draft.chosen.overrides ??= {})[parameter.name] = structuredClone(inForce)));
  byId("overrides").lastChild.querySelector("input").focus();
});
