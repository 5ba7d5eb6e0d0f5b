// Building blocks of every explorer. Strings become text nodes, so names from data are never markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.replace(/^on/, ""), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat());
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, text);
}

/** Radio buttons under a caption. `options` maps each value to its text; the first is chosen. */
export function choice(caption, options, onchoose) {
  const radios = Object.entries(options).map(([value, text], i) => {
    const onchange = () => onchoose(value);
    const input = html("input", { type: "radio", name: caption, value, onchange });
    input.checked = i === 0;
    return html("label", {}, input, text);
  });
  return html("fieldset", {}, html("legend", {}, caption), html("div", { class: "row" }, radios));
}

export function panel(name, caption, ...children) {
  return html("figure", { class: name }, html("figcaption", {}, caption), ...children);
}

/** A legend entry, whose swatch takes its color from the CSS class `name`. */
export function key(name, text) {
  return html("span", { class: "key" }, html("span", { class: `swatch ${name}` }), text);
}

/** Fixed decimals, a true minus sign, and no negative zero. */
export function decimal(value, digits = 3) {
  const text = Math.abs(value).toFixed(digits);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

export function count(number, noun) {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * Register an explorer as a custom element; `build(data, host)` returns its contents.
 * The shadow root keeps the page's styles and MathJax out, and copies on one page apart.
 */
export function define(tag, build, css) {
  if (customElements.get(tag)) return;
  class Explorer extends HTMLElement {
    connectedCallback() {
      if (this.shadowRoot) return; // JupyterLab detaches and reattaches outputs as it scrolls
      const contents = build(JSON.parse(this.dataset.explorer), this);
      this.attachShadow({ mode: "open" }).append(html("style", {}, css), contents);
    }
  }
  customElements.define(tag, Explorer);
}
