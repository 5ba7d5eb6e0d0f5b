import { decimal, svg } from "./dom.js";

function ticks(low, high, most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const found = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) {
    found.push([k * step, decimal(k * step, digits)]);
  }
  return found;
}

/**
 * The reference distribution, at its true size in pixels so that its text is never scaled down.
 * `span` is the least range of the axis: it keeps the bars in place as draws arrive.
 */
export function histogram({ width, span, observed, draws, test, tolerance }) {
  const [left, right, top, bottom] = [46, width - 8, 22, 150];
  const binWidth = (span[1] - span[0]) / Math.min(70, width / 9);
  const low = Math.min(span[0], ...draws) - 2 * binWidth;
  const high = Math.max(span[1], ...draws) + 2 * binWidth;
  const across = (value) => left + ((value - low) / (high - low)) * (right - left);

  // One bin edge is the observed value, with ties on the tail's side: each bar is in or out.
  const upper = test.tail === "greater";
  const bins = new Map();
  for (const draw of draws) {
    const bin = Math.floor((draw - observed + (upper ? tolerance : -tolerance)) / binWidth);
    bins.set(bin, 1 + (bins.get(bin) ?? 0));
  }
  const tallest = Math.max(8, ...bins.values());
  const up = (height) => bottom - (height / tallest) * (bottom - top);
  const bars = [...bins].map(([bin, height]) => {
    const y = Math.min(up(height), bottom - 2); // a lone extreme draw must stay visible
    const x = across(observed + bin * binWidth);
    const barWidth = across(low + binWidth) - left - 1;
    const inTail = upper ? bin >= 0 : bin < 0;
    return svg("rect", { x: x + 0.5, y, width: barWidth, height: bottom - y, class: inTail ? "tail" : "bar" });
  });

  const at = across(observed);
  const description = `Histogram of I in ${draws.length} shuffles; the real map has ${decimal(observed)}`;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} 196`, role: "img", "aria-label": description },
    ticks(0, tallest, 4).flatMap(([height, text]) => [
      svg("line", { class: "rule", x1: left, x2: right, y1: up(height), y2: up(height) }),
      svg("text", { x: left - 4, y: up(height), style: "text-anchor: end" }, text),
    ]),
    bars,
    svg("line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom }),
    ticks(low, high, width / 60).map(([value, text]) => svg("text", { x: across(value), y: bottom + 19 }, text)),
    svg("text", { x: (left + right) / 2, y: bottom + 37 }, "Moran’s I"),
    svg("text", { transform: `translate(7 ${(top + bottom) / 2}) rotate(-90)` }, "shuffles"),
    draws.length ? svg("path", { class: "latest", d: `M${across(draws.at(-1))} ${bottom + 1}l5 9h-10z` }) : [],
    svg("line", { class: "fit", x1: at, x2: at, y1: top - 4, y2: bottom }),
    svg("text", { class: "observed", x: Math.min(at, width - 32), y: 8 }, "real map"),
  );
}
