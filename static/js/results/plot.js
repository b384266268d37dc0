// Drawing the server's figures with Plotly.
import { spreadLabels } from "./labels.js";

// No mode bar: one of its buttons would upload the chart to a cloud service.
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisRangeEntryBoxes: false };
const LARGEST_USUAL_TEXT_PX = 15; // see base.css

const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const size = sizeOf(target);
    if (size.width && (size.width !== target.layout.width || size.height !== target.layout.height)) Plotly.relayout(target, size);
  }
});

function sizeOf(element) {
  return { width: element.clientWidth, height: element.clientHeight };
}

// Figures give sizes in pixels, so they would not follow the browser's text size by themselves.
function enlargeText(figure) {
  const factor = parseFloat(getComputedStyle(document.documentElement).fontSize) / LARGEST_USUAL_TEXT_PX;
  const enlarge = (part) => {
    for (const [name, value] of Object.entries(part)) {
      if (name.endsWith("font") && value?.size) value.size *= factor;
      else if (name === "margin") for (const side of "lrtb") value[side] &&= value[side] * factor;
      else if (value && typeof value === "object") enlarge(value);
    }
  };
  if (factor > 1) enlarge(figure);
}

// The user's zoom is kept for as long as `zoomKey` stays the same.
export async function draw(element, figure, zoomKey) {
  const { data, layout } = structuredClone(figure); // Plotly writes into what it is given
  enlargeText({ data, layout });
  const first = !element.layout;
  await Plotly.react(element, data, { ...layout, ...sizeOf(element), uirevision: zoomKey }, CONFIG);
  finish(element);
  if (!first) return;
  resizes.observe(element);
  element.on("plotly_afterplot", () => {
    finish(element);
    element.dispatchEvent(new Event("plotted"));
  });
  element.on("plotly_click", ({ points }) => element.dispatchEvent(new CustomEvent("picked", { detail: points[0] })));
  element.on("plotly_doubleclick", () => element.dispatchEvent(new Event("unzoom", { bubbles: true })));
}

// For a figure whose points hold the addresses that they lead to.
export async function drawLinked(element, figure) {
  element.addEventListener("picked", ({ detail: point }) => point.customdata && location.assign(point.customdata));
  element.addEventListener("unzoom", () => draw(element, figure));
  await draw(element, figure);
  element.dataset.drawn = "";
}

function finish(element) {
  dropMinusSigns(element);
  spreadLabels(element);
}

// The lower half of a mirror plot holds intensities too.
function dropMinusSigns(element) {
  if (!element.layout.meta?.mirrored) return;
  for (const label of element.querySelectorAll(".yaxislayer-above text")) label.textContent = label.textContent.replace("−", "");
}

// Where a panel lies in its plot, in pixels, and how its pixels and minutes convert.
export function panelBox(element, suffix) {
  const { width, height, margin } = element.layout;
  const [xAxis, yAxis] = [element.layout[`xaxis${suffix}`], element.layout[`yaxis${suffix}`]];
  const [left, right] = xAxis.domain.map((share) => margin.l + share * (width - margin.l - margin.r));
  const [bottom, top] = yAxis.domain.map((share) => margin.t + (1 - share) * (height - margin.t - margin.b));
  const [start, end] = xAxis.range;
  return {
    left, right, top, bottom,
    pixel: (minute) => left + ((minute - start) / (end - start)) * (right - left),
    minute: (pixel) => start + ((pixel - left) / (right - left)) * (end - start),
  };
}
