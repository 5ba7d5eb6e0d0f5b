// A real map whose values can be dealt out again. In an `order`, unit i shows the value of unit order[i].
import { count, html, key, svg } from "./dom.js";
import { moran, rowStandardize } from "./statistics.js";

export function mapModel(data) {
  const links = rowStandardize(data.links);
  return {
    links,
    realOrder: data.values.map((_, i) => i),
    moranOf: (order) => moran(order.map((i) => data.values[i]), links).statistic,
  };
}

/** Draw the map. `paint(order)` colors it; with `named`, pointing at a unit shows its name. */
export function choropleth(data, description, named = false) {
  const units = data.paths.map((d, i) =>
    svg("path", { d }, named ? svg("title", {}, data.names[i]) : []),
  );
  const omitted = data.omitted.map((d) => svg("path", { d, class: "omitted" }));
  const attributes = { class: "map", viewBox: data.viewBox, role: "img", "aria-label": description };
  return {
    node: svg("svg", attributes, omitted, units),
    paint(order) {
      units.forEach((unit, i) => unit.setAttribute("class", `shade${data.shades[order[i]]}`));
    },
  };
}

export function mapLegend(data) {
  const keys = data.legend.map(([shade, text]) => key(`shade${shade}`, text));
  if (data.omitted.length) keys.push(key("omitted", `no data (${data.omitted.length})`));
  return html("p", { class: "legend" }, html("strong", {}, data.label), keys);
}

export function mapMethod(data) {
  const omitted = data.omitted.length ? " Units with no data are left out and never move." : "";
  return `Moran’s I of ${count(data.values.length, "unit")}, with row-standardized weights.${omitted}`;
}
