// Helpers for elements, colours and numbers. Users' text is never inserted as HTML.

const ICONS = {
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  lasso: "M7 15C1 12 4 4 13 4s9 9 3 11c-3 1-6 1-9 0zM7 15c3 2 2 5-1 6",
  clear: "M6 6l12 12M18 6L6 18",
  play: "M8 5l11 7-11 7z",
  pause: "M9 5v14M15 5v14",
};

function element(tag, className, parent, text) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  if (text !== undefined) made.textContent = text;
  parent?.append(made);
  return made;
}

function setIcon(button, icon, label) {
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
  button.title = label;
  button.setAttribute("aria-label", label);
}

function iconButton(parent, icon, label, action) {
  const button = element("button", "icon", parent);
  setIcon(button, icon, label);
  button.onclick = action;
  return button;
}

const colourProbe = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

/** Any CSS colour as red, green and blue, laid over a background if it is translucent. */
function rgb(colour, background = "#fff") {
  for (const fill of [background, colour]) {
    colourProbe.fillStyle = fill;
    colourProbe.fillRect(0, 0, 1, 1);
  }
  return Array.from(colourProbe.getImageData(0, 0, 1, 1).data.subarray(0, 3));
}

function mix(from, to, share) {
  return from.map((part, i) => Math.round(part + (to[i] - part) * share));
}

function themeOf(node) {
  const style = getComputedStyle(node);
  const paper = style.getPropertyValue("--st-background-color").trim() || "#fff";
  const ink = style.getPropertyValue("--st-text-color").trim() || "#222";
  return { paper, ink, font: style.fontFamily, dark: rgb(paper)[1] < 128 };
}

function numberText(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e12)) return value.toExponential(3);
  const digits = size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return value.toLocaleString("en-US", digits);
}

function areasText(count) {
  return `${count.toLocaleString("en-US")} ${count === 1 ? "area" : "areas"}`;
}
