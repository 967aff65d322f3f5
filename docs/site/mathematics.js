// MathJax's settings. It typesets only what the Markdown marked as mathematics.
window.MathJax = {
  tex2jax: { ignoreClass: "md-container", processClass: "arithmatex" },
  "HTML-CSS": { availableFonts: [], webFont: "STIX-Web", imageFont: null },
  "fast-preview": { disabled: true },
  messageStyle: "none",
};
