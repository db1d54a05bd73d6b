
// ---- The figure: the marks of forest.svg, with zoom, keys and export

const SVG = "http://www.w3.org/2000/svg";
const ARROWS = new Map([["ArrowLeft", [-1, 0]], ["ArrowRight", [1, 0]], ["ArrowUp", [0, -1]], ["ArrowDown", [0, 1]]]);

function drawn(tag, attributes = {}, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const drawnAll = (marks) => marks.map((mark) => drawn(...mark));

const CHOSEN = "#0b57a4";
const FADED = 0.22;

function restyled(element, attributes) {
  return drawn(element.tagName, { ...Object.fromEntries([...element.attributes].map(({ name, value }) => [name, value])), ...attributes });
}

// A shape that lies just around a gene's.
function ring(element, attributes) {
  const { x, y, width, height } = element.firstChild.getBBox();
  return drawn("rect", { x: x - 2, y: y - 2, width: width + 4, height: height + 4, rx: height / 2 + 2, ...attributes });
}

function strip(page, top, bottom, title, ...children) {
  const viewBox = `0 ${top} ${page.size[0]} ${bottom - top}`;
  return drawn("svg", { viewBox, "font-family": page.fonts, "text-rendering": "geometricPrecision", role: "group", "aria-label": title }, ...children);
}

function makeButton(element, label, onChoose, tabindex = -1) {
  for (const [name, value] of [["role", "button"], ["aria-label", label], ["tabindex", tabindex]]) element.setAttribute(name, value);
  element.onclick = onChoose;
  element.addEventListener("keydown", (event) => {
    if (!["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    onChoose();
  });
}

function setFaded(element, isFaded) {
  // An attribute, and no class, so that it is exported.
  if (isFaded) element.setAttribute("opacity", FADED);
  else element.removeAttribute("opacity");
}

// The one that is shown. Its maps lead from a number to the element, and `places` to [x, y, width, height, group].
let figure = null;

function showScene(scene, labels, onNode) {
  const [width, height] = scene.size;
  const svg = strip(scene, 0, scene.legend_top, "The subnetwork", drawn("rect", { width, height, fill: "#fff" }));
  const kinds = ["group", "complex", "edge", "extra", "link", "title", "plot", "node", "alone", "top", "legend"];
  const layers = Object.fromEntries(kinds.map((kind) => [kind, drawn("g")]));
  const parts = Object.fromEntries(kinds.map((kind) => [kind, new Map()]));
  for (const [kind, at, marks] of scene.parts) {
    parts[kind].set(at, layers[kind].appendChild(drawn("g", { class: kind }, ...drawnAll(marks))));
  }
  svg.append(...Object.values(layers));
  // A figure is often higher than the screen, so on the page its legend stands above it.
  byId("key").replaceChildren(strip(scene, scene.legend_top, height, "The legend", layers.legend));
  figure = { scene, svg, layers, places: scene.places, ...parts };
  for (const [at, node] of figure.node) {
    const [x, y, , high] = scene.places[at];
    const tiny = { class: "tiny", x, y: y + high / 2 + 1.9, "font-size": 2, "text-anchor": "middle" };
    if (!node.querySelector("text")) node.append(drawn("text", tiny, labels[at].slice(0, 12)), drawn("title", {}, labels[at]));
    makeButton(node, labels[at], () => onNode(at));
    node.onkeydown = (event) => {
      if (!ARROWS.has(event.key)) return;
      event.preventDefault();
      stepFrom(at, ARROWS.get(event.key));
    };
  }
  byId("figure").replaceChildren(svg);
  stopAtFirstNode();
}

const shownNodes = () => [...figure.node].filter(([, node]) => !node.classList.contains("gone"));

// The figure is one stop for the Tab key.
function stopAtFirstNode() {
  const first = shownNodes()[0]?.[1];
  for (const node of figure.node.values()) node.tabIndex = node === first ? 0 : -1;
}

function stepFrom(from, [across, down]) {
  const [x, y] = figure.places[from];
  let best = { cost: Infinity };
  for (const [at, node] of shownNodes()) {
    const [dx, dy] = [figure.places[at][0] - x, figure.places[at][1] - y];
    const ahead = dx * across + dy * down;
    const cost = ahead + 2 * Math.abs(dx * down + dy * across);
    if (ahead > 1 && cost < best.cost) best = { cost, node };
  }
  best.node?.focus();
}

function markChosen(chosen) {
  for (const element of [...figure.node.values(), ...figure.alone.values()]) element.classList.toggle("chosen", element === chosen);
  figure.layers.top.replaceChildren(...(chosen ? [ring(chosen, { fill: "none", stroke: CHOSEN, "stroke-width": 1.2 })] : []));
}

// The legend of what the page adds to the figure. An entry has the look of its symbol, and its words.
function setKey(entries) {
  let [x, y] = [0, 6];
  const marks = entries.filter(Boolean).map(([look, whole]) => {
    const text = whole.length > 60 ? `${whole.slice(0, 59)}…` : whole;
    const length = 24 + 3.7 * text.length;
    if (x && x + length > figure.scene.size[0]) [x, y] = [0, y + 10];
    const transform = `translate(${(x += length) - length} ${y})`;
    return drawn("g", { transform }, drawn("rect", { x: 1, y: -3.5, width: 13, height: 7, rx: 3.5, ...look }), drawn("text", { x: 17, y: 2.3, "font-size": 6.5 }, text));
  });
  byId("added-key").replaceChildren(...(marks.length ? [strip(figure.scene, 0, y + 6, "The legend of what is chosen", ...marks)] : []));
}

const reveal = (element) => element && keepInSight(element, byId("search").parentNode.offsetHeight);

let zoom = 1;

function zoomTo(level) {
  const frame = byId("figure");
  const middle = [(frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth, (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight];
  zoom = Math.abs(level - 1) < 0.01 ? 1 : Math.min(Math.max(level, 0.5), 8);
  frame.style.setProperty("--zoom", zoom);
  frame.classList.toggle("zoomed", zoom > 1);
  frame.scrollTo(middle[0] * frame.scrollWidth - frame.clientWidth / 2, middle[1] * frame.scrollHeight - frame.clientHeight / 2);
}

// The parts of an SVG file, one below the other, each with the box of it to show.
function asFile(page, parts) {
  const [width] = page.size;
  let height = 0;
  const copies = parts.map(([svg, box = svg.viewBox.baseVal]) => {
    const [copy, high] = [svg.cloneNode(true), (box.height * width) / box.width];
    for (const element of copy.querySelectorAll(`.gone, .grip${zoom > 1 ? "" : ", .tiny"}`)) element.remove();
    for (const element of copy.querySelectorAll("*")) for (const name of ["tabindex", "role", "aria-label"]) element.removeAttribute(name);
    const viewBox = [box.x, box.y, box.width, box.height].join(" ");
    return drawn("svg", { y: (height += high) - high, width, height: high, viewBox }, ...copy.childNodes);
  });
  const [across, down] = [width, height].map((points) => `${(points / page.points_a_mm).toFixed(2)}mm`);
  const whole = restyled(strip(page, 0, height, page.title), { width: across, height: down });
  whole.append(drawn("rect", { width, height, fill: "#fff" }), ...copies);
  const text = new XMLSerializer().serializeToString(whole).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, " ");
  return new Blob([text], { type: "image/svg+xml" });
}

// What the screen shows: its legends, and of a zoomed figure the part that is in view.
function shownFigure() {
  const [frame, whole] = [byId("figure"), figure.svg].map((each) => each.getBoundingClientRect());
  const scale = figure.scene.size[0] / whole.width;
  const [left, top] = [Math.max(frame.left, whole.left), Math.max(frame.top, whole.top)];
  const [right, bottom] = [Math.min(frame.left + byId("figure").clientWidth, whole.right), Math.min(frame.top + byId("figure").clientHeight, whole.bottom)];
  const inView = { x: scale * (left - whole.left), y: scale * (top - whole.top), width: scale * (right - left), height: scale * (bottom - top) };
  const caption = byId("status").textContent;
  const words = caption ? [strip(figure.scene, 0, 10, "", drawn("text", { y: 7, "font-size": 6.5, fill: "#565e69" }, caption))] : [];
  const keys = [...byId("key").children, ...byId("added-key").children, ...words];
  return asFile(figure.scene, [[figure.svg, zoom > 1 ? inView : undefined], ...keys.map((each) => [each])]);
}

function save(blob, download) {
  Object.assign(make("a"), { href: URL.createObjectURL(blob), download }).click();
}

async function savePicture(blob, download) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
  await image.decode();
  const canvas = Object.assign(make("canvas"), { width: 4 * image.width, height: 4 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((picture) => save(picture, download));
}

byId("larger").onclick = () => zoomTo(zoom * Math.SQRT2);
byId("smaller").onclick = () => zoomTo(zoom / Math.SQRT2);
byId("svg").onclick = () => save(shownFigure(), "subnetwork.svg");
byId("png").onclick = () => savePicture(shownFigure(), "subnetwork.png");
