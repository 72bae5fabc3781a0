// Picks the frame for the sliders' positions and draws it. Every number comes from Python.
"use strict";

const { units, steps, pool } = JSON.parse(document.getElementById("frames").textContent);

function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const node = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function outline(kind, points) {
  if (kind === "dots") return points.map((point) => `M${point}h0`).join("");
  return points.map((point, i) => (i === 0 || (kind === "segments" && i % 2 === 0) ? "M" : "L") + point).join("");
}

function drawPanel(svg, panel) {
  const em = parseFloat(getComputedStyle(svg).fontSize);
  const [xAxis, yAxis] = [pool[panel.x], pool[panel.y]];
  const left = em * (2 + 0.58 * Math.max(3, ...yAxis.ticks.map(([, text]) => text.length)));
  const top = 0.7 * em;
  let width = svg.clientWidth - left - 1.2 * em;
  let height = svg.clientHeight - top - 3 * em;
  if (panel.square) width = height = Math.min(width, height);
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
  for (const [kind, style, , xs, ys] of panel.marks.map((mark) => pool[mark])) {
    const points = pool[xs].map((x, i) => [across(x).toFixed(1), down(pool[ys][i]).toFixed(1)]);
    add(inside, "path", { class: `${kind} ${style}`, d: outline(kind, points) });
  }
}

function drawLegend(legend, panel) {
  const swatches = { area: "M0,0H20V10H0Z", dots: "M10,5h0", line: "M0,5H20", segments: "M10,0V10" };
  const marks = new Map(panel.marks.map((mark) => [pool[mark][2], pool[mark]]));
  marks.delete("");
  for (const [label, [kind, style]] of marks) {
    const entry = add(legend, "span");
    add(add(entry, "svg", { viewBox: "0 0 20 10" }), "path", { class: `${kind} ${style}`, d: swatches[kind] });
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
  const [panels, readouts] = step.frames[sliders.map((slider) => slider.value).join("-")];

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
