import { button, choice, count, decimal, html, key, panel } from "./dom.js";
import { histogram } from "./histogram.js";
import { choropleth, mapLegend, mapMethod, mapModel } from "./map.js";
import { shuffled, uniforms } from "./random.js";
import { permutationTest, tieTolerance } from "./statistics.js";

const MOST_SHUFFLES = 9999;

function explain({ tail, sides, extreme, pvalue }, shuffles) {
  if (shuffles === 0) return ["No shuffles yet, so no p-value. Could chance deal a map like the real one?"];
  const fraction = `(1 + ${extreme.length}) / (1 + ${shuffles})`;
  const capped = sides * (1 + extreme.length) > 1 + shuffles;
  const formula = sides === 1 ? fraction : capped ? `min(1, 2 × ${fraction})` : `2 × ${fraction}`;
  return [
    `${extreme.length} of ${count(shuffles, "shuffle")} gave an I at least as `,
    `${tail === "greater" ? "high" : "low"} as the real map’s. `,
    html("strong", { class: "pvalue" }, `p = ${formula} = ${decimal(pvalue, shuffles > 999 ? 4 : 3)}`),
  ];
}

export function build(data, host) {
  const { links, realOrder, moranOf } = mapModel(data);
  const observed = moranOf(realOrder);
  const tolerance = tieTolerance(data.values, links);
  const uniform = uniforms(data.seed);
  const pilotUniform = uniforms(0);
  const pilot = Array.from({ length: 200 }, () => moranOf(shuffled(realOrder, pilotUniform)));
  const [low, high] = [Math.min(observed, ...pilot), Math.max(observed, ...pilot)];
  const margin = Math.max(0.01, (Math.max(...pilot) - Math.min(...pilot)) / 6);
  const span = [low - margin, high + margin];

  let [draws, order, wanted, alternative, frame] = [[], null, 0, "two-sided", null];

  const real = choropleth(data, `The real map of ${data.label}`, true);
  const copy = choropleth(data, "The same values, shuffled");
  real.paint(realOrder);
  const copyCaption = html("span");
  const chart = html("div", { class: "histogram" });
  const status = html("p", { role: "status", class: "verdict" });
  const milestone = () => (wanted < 999 ? 999 : MOST_SHUFFLES);
  const run = button("", () => request(milestone()));
  const adders = [
    button("Shuffle once", () => request(wanted + 1), { class: "primary" }),
    button("10 more", () => request(wanted + 10)),
    run,
  ];

  const currentTest = () => permutationTest(observed, draws, alternative, tolerance);

  function drawChart() {
    const width = Math.max(240, chart.clientWidth);
    chart.replaceChildren(histogram({ width, span, observed, draws, test: currentTest(), tolerance }));
  }

  function show() {
    host.shown = { order, draws };
    copy.paint(order ?? realOrder);
    copy.node.classList.toggle("waiting", !order);
    copyCaption.textContent = order ? `Shuffle ${draws.length}:\nI = ${decimal(draws.at(-1))}` : "Not shuffled yet";
    run.textContent = `Run to ${milestone().toLocaleString("en-US")}`;
    for (const adder of adders) adder.setAttribute("aria-disabled", wanted === MOST_SHUFFLES);
    status.setAttribute("aria-busy", draws.length < wanted); // speak the result, not every frame
    status.replaceChildren(...explain(currentTest(), draws.length));
    drawChart();
  }

  // The first shuffles come one at a time, to be seen; later ones come faster.
  function advance() {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const goal = still ? wanted : Math.min(wanted, Math.floor(draws.length * 1.06) + 1);
    while (draws.length < goal) {
      order = shuffled(realOrder, uniform);
      draws.push(moranOf(order));
    }
    show();
    frame = draws.length < wanted ? requestAnimationFrame(advance) : null;
  }

  function request(total) {
    wanted = Math.min(total, MOST_SHUFFLES);
    if (frame === null) advance();
  }

  function restart() {
    [draws, order, wanted] = [[], null, 0];
    show();
  }

  const tails = choice("Alternative", { "two-sided": "Two-sided", greater: "Greater", less: "Less" }, (value) => {
    alternative = value;
    show();
  });
  new ResizeObserver(() => requestAnimationFrame(drawChart)).observe(chart);
  show();

  return html(
    "div",
    { class: "explorer", role: "group", "aria-label": "Shuffle a map" },
    html("p", {}, html("strong", {}, "Shuffle a map. "), "Each shuffle deals the values out again at random."),
    html(
      "div",
      { class: "pair" },
      panel("real", `Real map:\nI = ${decimal(observed)}`, real.node),
      panel("copy", copyCaption, copy.node),
    ),
    mapLegend(data),
    html("div", { class: "row shufflers" }, adders, button("Start over", restart)),
    chart,
    html("p", { class: "legend" }, key("tail", "as or more extreme"), key("bar", "less extreme"), key("latest", "latest shuffle")),
    html("div", { class: "controls answer" }, status, tails),
    html(
      "p",
      { class: "note" },
      `${mapMethod(data)} The real map counts as one arrangement, hence each “1 +”. Ties count as extreme. `,
      "Two-sided doubles the smaller tail. In a real study, choose the alternative before you look.",
    ),
  );
}
