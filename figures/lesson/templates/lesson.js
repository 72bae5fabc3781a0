// Picks the frame for the sliders' positions and draws it. Every number comes from Python.
"use strict";

// figures/lesson/encoding.py describes this data. Panels, axes and marks are indices into the pool.
const { units, steps, pool } = JSON.parse(document.getElementById("frames").textContent);

// The space around a panel's plotting area, in em, so that it follows the font size.
const MARGIN = { top: 0.7, right: 1.2, bottom: 3, left: 2 };
const DIGIT_WIDTH = 0.58; // in em; the left margin grows by this for each character of a tick
const FEWEST_DIGITS = 3; // keeps the margin still while short ticks change

// The sample of each kind of mark in a legend, in a box of 20 by 10.
const SWATCHES = { area: "M0,0H20V10H0Z", dots: "M10,5h0", line: "M0,5H20", segments: "M10,0V10" };

// Append an element. Its text is set as text, and never read as HTML.
function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const node = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function marksOf(panel) {
  return panel.marks.map((index) => {
    const [kind, style, label, xs, ys] = pool[index];
    return { kind, style, label, xs: pool[xs], ys: pool[ys] };
  });
}

// An SVG path through the points: M moves the pen, and L draws a line.
function outline(kind, points) {
  const commands = points.map((point, i) => {
    if (kind === "dots") return `M${point}h0`; // a line of no length, with round ends
    const startsLine = kind === "segments" ? i % 2 === 0 : i === 0;
    return startsLine ? `M${point}` : `L${point}`;
  });
  return commands.join("");
}

function drawPanel(svg, panel) {
  const em = parseFloat(getComputedStyle(svg).fontSize);
  const xAxis = pool[panel.x];
  const yAxis = pool[panel.y];
  const digits = Math.max(FEWEST_DIGITS, ...yAxis.ticks.map(([, text]) => text.length));
  const left = em * (MARGIN.left + DIGIT_WIDTH * digits);
  const top = MARGIN.top * em;
  let width = svg.clientWidth - left - MARGIN.right * em;
  let height = svg.clientHeight - top - MARGIN.bottom * em;
  if (panel.square) {
    width = Math.min(width, height);
    height = width;
  }
  const across = (x) => (x * width) / units;
  const down = (y) => height - (y * height) / units;

  const axes = add(svg, "g", { transform: `translate(${left},${top})`, "text-anchor": "middle" });
  for (const [at, text] of xAxis.ticks) {
    add(axes, "path", { class: "grid", d: `M${across(at)},0V${height}` });
    add(axes, "text", { x: across(at), y: height + 1.2 * em }, text);
  }
  for (const [at, text] of yAxis.ticks) {
    add(axes, "path", { class: "grid", d: `M0,${down(at)}H${width}` });
    add(axes, "text", { x: -0.4 * em, y: down(at) + 0.35 * em, "text-anchor": "end" }, text);
  }
  add(axes, "text", { x: width / 2, y: height + 2.6 * em }, xAxis.label);
  add(axes, "text", { transform: `translate(${em - left},${height / 2}) rotate(-90)` }, yAxis.label);

  const inside = add(axes, "svg", { width, height }); // a nested svg clips what it holds
  for (const { kind, style, xs, ys } of marksOf(panel)) {
    const points = xs.map((x, i) => [across(x).toFixed(1), down(ys[i]).toFixed(1)]);
    add(inside, "path", { class: `${kind} ${style}`, d: outline(kind, points) });
  }
}

function drawLegend(legend, panel) {
  const byLabel = new Map(marksOf(panel).map((mark) => [mark.label, mark])); // each label once
  byLabel.delete("");
  for (const [label, { kind, style }] of byLabel) {
    const entry = add(legend, "span");
    const swatch = add(entry, "svg", { viewBox: "0 0 20 10" });
    add(swatch, "path", { class: `${kind} ${style}`, d: SWATCHES[kind] });
    entry.append(label);
  }
}

function show(section) {
  const step = steps[section.id];
  const sliders = [...section.querySelectorAll("input")];
  sliders.forEach((slider, i) => {
    const text = step.options[i][slider.value];
    slider.setAttribute("aria-valuetext", text);
    section.querySelectorAll("output")[i].textContent = text;
  });
  const position = sliders.map((slider) => slider.value).join("-");
  const [panels, readouts] = step.frames[position];

  // Lay all the figures out before drawing any, since each is drawn to its final size.
  const stage = section.querySelector(".panels");
  stage.replaceChildren();
  const canvases = panels.map((index) => {
    const figure = add(stage, "figure");
    add(figure, "figcaption", {}, pool[index].title);
    const svg = add(figure, "svg", { role: "img", "aria-label": pool[index].title });
    drawLegend(add(figure, "div", { class: "legend" }), pool[index]);
    return svg;
  });
  canvases.forEach((svg, i) => drawPanel(svg, pool[panels[i]]));

  const list = section.querySelector("dl");
  list.replaceChildren();
  for (const [name, value] of readouts) {
    const row = add(list, "div");
    add(row, "dt", {}, name);
    add(row, "dd", {}, value);
  }
}

for (const section of document.querySelectorAll(".step")) {
  section.addEventListener("input", () => show(section));
  addEventListener("resize", () => show(section));
  show(section);
}
