// Connect each widget's controls to the pictures that were drawn beforehand.
// A setting has a place on each control's axis. Its key, such as "3-0-1", names its picture.

const PRELOADED_STEPS = [1, -1, 2, -2];

function connect(widget) {
  const grid = JSON.parse(widget.querySelector("script").textContent);
  const rows = [...widget.querySelectorAll(".control")];
  const image = widget.querySelector("img");
  const status = widget.querySelector("[role=status]");
  const preloaded = new Map();
  const isList = (number) => rows[number].classList.contains("list");
  const axesAt = (places) => grid.axes[places.filter((_, number) => isList(number)).join("-")];
  const pathOf = (key) => `${grid.stem}_${key}.webp`;
  let setting = grid.start;
  let timer = null;

  // The setting after one control has moved. A list can change the axes of the others. Then a
  // control that was at its start goes to its new start, and any other keeps the nearest value.
  function moved(number, place) {
    const places = [...setting];
    places[number] = place;
    if (!isList(number)) return places;
    return axesAt(places).map((axis, other) => {
      const before = axesAt(setting)[other];
      if (isList(other) || setting[other] === before.start) return axis.start;
      const gaps = axis.numbers.map((value) => Math.abs(value - before.numbers[setting[other]]));
      return gaps.indexOf(Math.min(...gaps));
    });
  }

  function show(places) {
    setting = places;
    showControls();
    const key = setting.join("-");
    status.textContent = grid.texts[key];
    if (!grid.failed.includes(key)) image.src = pathOf(key);
    markPicture();
    preloadNeighbours();
  }

  function showControls() {
    axesAt(setting).forEach((axis, number) => {
      const row = rows[number];
      const place = setting[number];
      if (axis.kind === "list") {
        row.querySelector("select").selectedIndex = place;
        return;
      }
      row.querySelector(".value").textContent = axis.texts[place];
      if (axis.kind === "seed") return;
      const slider = row.querySelector("input");
      slider.max = axis.numbers.length - 1;
      slider.value = place;
      slider.setAttribute("aria-valuetext", axis.texts[place]);
    });
  }

  function markPicture() {
    const hasLoaded = image.complete && image.naturalWidth > 0;
    const hasFailed = grid.failed.includes(setting.join("-"));
    widget.classList.toggle("out-of-date", hasFailed || !hasLoaded);
  }

  function preloadNeighbours() {
    axesAt(setting).forEach((axis, number) => {
      for (const step of PRELOADED_STEPS) {
        const place = setting[number] + step;
        if (place < 0 || place >= axis.numbers.length) continue;
        const key = moved(number, place).join("-");
        if (preloaded.has(key) || grid.failed.includes(key)) continue;
        const neighbour = new Image();
        neighbour.src = pathOf(key);
        preloaded.set(key, neighbour);
      }
    });
  }

  function newDraw(number) {
    const count = axesAt(setting)[number].numbers.length;
    let places = moved(number, (setting[number] + 1) % count);
    if (grid.newDrawResetsLists) {
      places = places.map((place, other) => (isList(other) ? grid.start[other] : place));
    }
    show(places);
  }

  function play(number, button) {
    const axis = axesAt(setting)[number];
    const isAtEnd = () => setting[number] === axis.numbers.length - 1;
    if (isAtEnd()) show(moved(number, 0));
    button.textContent = "Pause";
    status.setAttribute("aria-live", "off"); // a screen reader cannot speak every frame
    timer = setInterval(() => {
      if (!image.complete) return; // a slow network slows the player, and no frame is lost
      show(moved(number, setting[number] + 1));
      if (isAtEnd()) pause();
    }, 1000 * axis.seconds);
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    status.removeAttribute("aria-live");
    for (const button of widget.querySelectorAll(".player button")) button.textContent = "Play";
  }

  rows.forEach((row, number) => {
    row.querySelector("input")?.addEventListener("input", (event) => {
      pause();
      show(moved(number, event.target.valueAsNumber));
    });
    row.querySelector("select")?.addEventListener("change", (event) => {
      show(moved(number, event.target.selectedIndex));
    });
    row.querySelector("button")?.addEventListener("click", (event) => {
      if (row.classList.contains("seed")) newDraw(number);
      else if (timer) pause();
      else play(number, event.target);
    });
  });
  widget.querySelector(".back button")?.addEventListener("click", () => {
    pause();
    show(axesAt(setting).map((axis) => axis.start));
  });
  image.addEventListener("load", markPicture);
  image.addEventListener("error", () => {
    markPicture();
    status.textContent = "The picture could not be loaded. Check your connection.";
  });
  new IntersectionObserver((entries) => {
    if (entries.at(-1).isIntersecting) preloadNeighbours();
  }).observe(widget);

  showControls();
  widget.querySelector(".controls").hidden = false;
}

document.querySelectorAll(".live").forEach(connect);
