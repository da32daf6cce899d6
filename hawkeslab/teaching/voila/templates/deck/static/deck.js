// Voilà's reveal.js reads its settings from these names.
Object.assign(window, { reveal_width: 1200, reveal_height: 675, reveal_number: "c/t" });
window.reveal_transition = "none";
// It also calls on an old MathJax at each turn of a slide, and Voilà brings a newer one.
window.MathJax = { Hub: { getAllJax: () => null } };

// Slides are filled by estimate, and fonts and warnings vary. So text shrinks until it fits.
function fit(body) {
  const overflows = () =>
    body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
  body.style.fontSize = "";
  let size = parseFloat(getComputedStyle(body).fontSize);
  while (overflows() && size > 16) {
    size -= 1;
    body.style.fontSize = `${size}px`;
  }
}
for (const pre of document.querySelectorAll(".body pre")) {
  const lengths = pre.textContent.split("\n").map((line) => line.length);
  pre.style.setProperty("--letters", Math.min(100, Math.max(1, ...lengths)));
}
const watcher = new ResizeObserver((changes) => {
  const bodies = new Set(changes.map((change) => change.target.closest(".body")));
  requestAnimationFrame(() => bodies.forEach(fit));
});
document.querySelectorAll(".body > *").forEach((part) => watcher.observe(part));

// A widget's picture arrives later, and has no description of its own.
for (const widget of document.querySelectorAll(".widget")) {
  const describe = () => widget.querySelector("img")?.setAttribute("alt", widget.dataset.description);
  new MutationObserver(describe).observe(widget, { childList: true, subtree: true });
}

// The arrow keys should turn slides even after a click on a slider, and not move it as well.
for (const widget of document.querySelectorAll(".widget")) {
  const letGo = () => document.activeElement.blur();
  widget.addEventListener("change", letGo);
  widget.addEventListener("click", (click) => {
    if (click.detail && !click.target.closest("select, input, [contenteditable=true]")) letGo();
  });
  // Someone who came to a control with the Tab key does mean to work it.
  widget.addEventListener("keydown", (key) => /^(Arrow| $)/.test(key.key) && key.stopPropagation());
}
