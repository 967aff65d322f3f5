// MathJax's settings. It typesets only what the Markdown marked as mathematics.
window.MathJax = {
  tex2jax: { ignoreClass: "md-container", processClass: "arithmatex" },
  "HTML-CSS": { availableFonts: [], webFont: "STIX-Web", imageFont: null, linebreaks: { automatic: true } },
  messageStyle: "none",
};
