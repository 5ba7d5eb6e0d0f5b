// A box that scrolls sideways must be reachable by keyboard. Whether it scrolls depends on the
// window, on typeset math and on open fold-outs, so it is decided again when the layout changes.
document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector(".bd-article");
  if (!article) return;
  const boxes = "pre, div.math, span.math, .cell_output .output, .pst-scrollable-table-container";

  function update() {
    for (const math of article.querySelectorAll("span.math")) {
      const room = math.closest("p, li, dd, summary, section").clientWidth;
      const width = math.querySelector("mjx-math")?.offsetWidth ?? 0;
      math.classList.toggle("too-wide", room > 0 && width > room);
    }
    for (const box of article.querySelectorAll(boxes)) {
      const scrolls = box.scrollWidth > box.clientWidth;
      if (scrolls && getComputedStyle(box).overflowX !== "visible") box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  }

  new ResizeObserver(() => requestAnimationFrame(update)).observe(article);
  window.addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    update();
  });
});
