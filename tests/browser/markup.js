// Lines of prose under the given elements that still show MyST, Markdown or TeX as it was typed.
(roots) => {
  const notProse = "pre, code, script, style, mjx-container, .katex, .cm-editor, .viewcode-block";
  const signs = [
    /:::|```|^\s*\+\+\+/, // fences and cell breaks
    /^\s*:[a-z-]+:(\s|$)/, // directive options
    /\{(admonition|code-cell|cite\S*|doc|ref|eq|glue\S*|figure|note|eval-rst|bibliography)\}/,
    /:(func|class|meth|mod|attr|math|ref|obj):/, // roles in docstrings
    /\]\([^)\s]+\)/, // links
    /\*\*\w[^*]*\*\*|^\s*#{1,6} \w|\|\s*:?-{3}/, // bold, headings and tables
    /\$\$|\$[^\s$\d][^$]*\$|\\[([]|\\[a-zA-Z]{2,}/, // math; "$5" is a price
  ];
  const found = [];
  for (const root of roots) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { data, parentElement } = walker.currentNode;
      if (parentElement.closest(notProse)) continue;
      if (signs.some((sign) => sign.test(data))) found.push(data.trim().slice(0, 120));
    }
  }
  return found;
}
