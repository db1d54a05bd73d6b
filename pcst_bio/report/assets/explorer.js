
// ---- Exploring one forest: what is picked out, hidden or collapsed, and the details of a click

const { summary, labels } = data;
const names = column(data.nodes, "name").map(String);
const moduleOf = column(data.nodes, "module");
const stability = { node: column(data.nodes, "robustness"), edge: column(data.edges, "robustness") };
const partners = names.map(() => ({ edges: [], others: [] }));
data.ends.forEach((pair, edge) => pair.forEach((at, side) => partners[at].edges.push([pair[1 - side], edge])));
for (const pair of data.links ?? []) pair.forEach((at, side) => partners[at].others.push(pair[1 - side]));

const state = { picked: null, what: "", collapsed: new Set(), gene: null };
let afterChange = () => {};

function openScene() {
  showScene(data.scenes[byId("scene").selectedIndex], labels, chooseNode);
  for (const [at, edge] of figure.edge) {
    const [[x1, y1], [x2, y2]] = data.ends[at].map((end) => figure.places[end]);
    edge.append(drawn("line", { class: "grip", x1, y1, x2, y2, stroke: "transparent", "stroke-width": 4 }));
    edge.onclick = () => chooseEdge(at);
  }
  for (const [at, title] of figure.title) {
    const { module } = figure.scene.groups[at];
    if (module) title.onclick = () => fold([module], !state.collapsed.has(module));
  }
  byId("collapse").hidden = !figure.scene.groups.some((group) => group.module);
  update();
}

function fold(modules, isCollapsed) {
  for (const module of modules) state.collapsed[isCollapsed ? "add" : "delete"](module);
  update();
}

const isStable = (kind, at) => (stability[kind][at] ?? 1) >= byId("stability").value / 100 - 1e-9;
const groupOf = (at) => figure.scene.groups[figure.places[at][4]];
const isFolded = (at) => state.collapsed.has(groupOf(at).module);
const isShown = (at) => figure.node.has(at) && isStable("node", at) && !isFolded(at);
const isFaded = (at) => state.picked !== null && !state.picked.has(at);
const middleOf = ({ frame: [left, top, right, bottom] }) => [(left + right) / 2, (top + bottom) / 2];
const strokeOf = (edge) => data.strokes[data.stroke_of[edge]];
const FOLDED = [42, 14];
const boxOf = (at) => (isFolded(at) ? [...middleOf(groupOf(at)), ...FOLDED] : figure.places[at].slice(0, 4));

function update() {
  for (const [at, node] of figure.node) {
    node.classList.toggle("gone", !isShown(at));
    setFaded(node, isFaded(at));
  }
  const stableEdges = [...figure.edge.keys()].filter((at) => isStable("edge", at) && data.ends[at].every((end) => isStable("node", end)));
  const shownEdges = new Set(stableEdges.filter((at) => data.ends[at].every(isShown)));
  for (const [at, edge] of figure.edge) {
    edge.classList.toggle("gone", !shownEdges.has(at));
    setFaded(edge, data.ends[at].some(isFaded));
  }
  figure.layers.extra.replaceChildren(otherLinks(), ...bundles(stableEdges.filter((at) => !shownEdges.has(at))), ...collapsedModules());
  const least = Number(byId("stability").value);
  const stableNodes = [...figure.node.keys()].filter((at) => isStable("node", at));
  byId("status").textContent = [
    state.picked && `${state.what}${state.picked.size} of ${counted(names.length, "gene")}.`,
    least && `${counted(stableNodes.length, "gene")} and ${counted(stableEdges.length, "interaction")} are in ${least < 100 ? `at least ${least}%` : "all"} of the resampled runs.`,
  ].filter(Boolean).join(" ");
  byId("collapse").textContent = state.collapsed.size ? "Expand modules" : "Collapse modules";
  stopAtFirstNode();
  afterChange();
}

function otherLinks() {
  const pairs = byId("links").checked ? data.links : (partners[state.gene]?.others ?? []).map((other) => [state.gene, other]);
  const steps = pairs.filter((pair) => pair.every((at) => isShown(at) && !isFaded(at)))
    .map((pair) => `M${pair.map((at) => figure.places[at].slice(0, 2)).join("L")}`);
  return drawn("path", { class: "others", d: steps.join(""), stroke: "#4a90d9", "stroke-width": 0.4, opacity: byId("links").checked ? 0.45 : 1, fill: "none" });
}

// The edges of a collapsed module run to its box. Those that are alike become one, and the others lie side by side.
function bundles(edges) {
  const pairs = new Map();
  for (const edge of edges) {
    const boxes = data.ends[edge].map(boxOf);
    const [one, two] = boxes.map(String);
    if (one === two) continue;
    const { head, is_mutual: isMutual } = strokeOf(edge);
    const pair = [one, two].sort().join(" ");
    const kind = `${data.stroke_of[edge]} ${head && !isMutual ? one : ""}`;
    const kinds = pairs.get(pair) ?? pairs.set(pair, new Map()).get(pair);
    if (!kinds.has(kind)) kinds.set(kind, { boxes, side: one < two ? 1 : -1, alike: [] });
    kinds.get(kind).alike.push(edge);
  }
  const obstacles = [...figure.node.keys()].filter((at) => isFolded(at) || isShown(at)).map(boxOf);
  return [...pairs.values()].flatMap((kinds) => [...kinds.values()].map(({ boxes, side, alike }, at) => {
    const apart = Math.min(5.5, ...boxes.map(([, , , height]) => height / kinds.size));
    return bundle(alike, boxes, side * apart * (at - (kinds.size - 1) / 2), obstacles);
  }));
}

// The marks of the edges' kind, from the rim of one box to that of the other, and `aside` from their middles.
function bundle(edges, [from, to], aside, obstacles) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [x, y] = [from[0] - aside * sin, from[1] + aside * cos];
  // How far along the line it enters a box, and leaves it.
  const crossing = ([boxX, boxY, width, height], margin) => {
    const [across, down] = [[boxX - x, width, cos], [boxY - y, height, sin]]
      .map(([middle, size, step]) => [-1, 1].map((side) => (middle + side * (size / 2 + margin)) / step));
    return [Math.max(Math.min(...across), Math.min(...down)), Math.min(Math.max(...across), Math.max(...down))];
  };
  const [start, tip] = [crossing(from, 0)[1], crossing(to, 0)[0]];
  const { marks: [[, line], ...heads], is_mutual: isMutual } = strokeOf(edges[0]);
  const element = drawn("g", { class: "bundle", transform: `translate(${x} ${y}) rotate(${(180 * angle) / Math.PI})` });
  // As in the figure, a gap around what it passes keeps it from seeming to end there.
  const gaps = obstacles.map((box) => crossing(box, 1.6)).filter(([enters, leaves]) => start < enters && enters < leaves && leaves < tip);
  let x1 = isMutual ? start - line.x2 : start;
  for (const [x2, leaves] of [...gaps.sort(([a], [b]) => a - b), [tip + line.x2, tip]]) {
    if (x1 < x2) element.append(drawn("line", { ...line, x1, x2, "stroke-width": line["stroke-width"] * Math.sqrt(edges.length) }));
    x1 = Math.max(x1, leaves);
  }
  element.append(drawn("g", { transform: `translate(${tip})` }, ...drawnAll(heads)));
  if (isMutual) element.append(drawn("g", { transform: `translate(${start}) rotate(180)` }, ...drawnAll(heads)));
  setFaded(element, edges.every((edge) => data.ends[edge].some(isFaded)));
  return element;
}

function collapsedModules() {
  return figure.scene.groups.filter(({ module }) => state.collapsed.has(module)).map((group) => {
    const [[x, y], [width, height]] = [middleOf(group), FOLDED];
    const size = moduleOf.filter((module) => module === group.module).length;
    const element = drawn(
      "g", { class: "title collapsed" },
      drawn("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 3, fill: "#fff", stroke: "#4a5059", "stroke-width": 0.8 }),
      drawn("text", { x, y: y + 2.5, "font-size": 7, "text-anchor": "middle" }, counted(size, "gene")),
    );
    element.onclick = () => fold([group.module], false);
    return element;
  });
}

// Fade all but these nodes. null shows all.
function pick(places, what = "") {
  Object.assign(state, { picked: places && new Set(places), what });
  for (const at of places ?? []) state.collapsed.delete(moduleOf[at]);
  if (places?.some((at) => !figure.node.has(at))) {
    byId("scene").selectedIndex = 0;
    openScene();
  } else update();
}

function pickAndReveal(places, what) {
  byId("search").value = "";
  pick(places, `${what}: `);
  reveal(places[0]);
}

function facts(table, at, skipped) {
  const pairs = table.columns.map((name, index) => [name, shown(table.rows[at][index])]);
  return make("dl", "", ...terms(pairs.filter(([name, value]) => value && !skipped.includes(name))));
}

const geneButton = (at) => nameButton(labels[at], () => { chooseNode(at); reveal(at); });

function edgeTitle(edge) {
  const verb = { activates: "activates", inhibits: "inhibits" }[strokeOf(edge).head];
  const isDirected = data.edges.rows[edge][data.edges.columns.indexOf("directed")];
  return data.ends[edge].map((end) => labels[end]).join(isDirected ? ` ${verb ?? "acts on"} ` : " – ");
}

function chooseNode(at) {
  const { edges, others } = partners[at];
  const used = edges.map(([, edge]) => nameButton(edgeTitle(edge), () => chooseEdge(edge)));
  state.gene = at;
  state.collapsed.delete(moduleOf[at]);
  markChosen("node", at);
  update();
  showDetails(
    labels[at],
    make("p", "why", data.reasons[at]),
    publicPages(labels[at]),
    ...(used.length ? [make("h3", "", "Its interactions in the forest"), make("p", "used", ...joined(used, ";"))] : []),
    ...(others.length ? [make("h3", "", "It also interacts with these genes of the result"), make("p", "others", ...joined(others.map(geneButton)))] : []),
    ...(data.links ? [] : [make("p", "hint", "The other interactions among these genes are too many to list.")]),
    make("h3", "", "Its values"),
    facts(data.nodes, at, [labels[at] === names[at] ? "name" : "symbol", "tree", "parent", "depth", "consensus", "state_in_words"]),
  );
}

// Only a reference of a known form becomes a link, and always to the same two hosts.
function reference(text) {
  const [, pubmed] = text.match(/^pubmed:(\d+)$/) ?? [];
  const [, doi] = text.match(/^(?:doi:|https?:\/\/doi\.org\/)?(10\.\d{4,9}\/\S+)$/i) ?? [];
  if (pubmed) return link(text, `https://pubmed.ncbi.nlm.nih.gov/${pubmed}/`);
  return doi ? link(text, `https://doi.org/${encoded(doi).replaceAll("%2F", "/")}`) : text;
}

function chooseEdge(at) {
  const cell = (name) => data.edges.rows[at][data.edges.columns.indexOf(name)];
  const file = summary.inputs?.network?.path.split(/[\\/]/).pop();
  const origin = `It comes from ${file ?? "the network that you gave"}${cell("databases") ? `, which has it from ${cell("databases")}` : ""}.`;
  const papers = cell("references")?.split("; ").map(reference);
  state.gene = null;
  markChosen("edge", at);
  update();
  showDetails(
    edgeTitle(at),
    make("p", "origin", origin, isNaN(stability.edge[at] ?? NaN) ? "" : ` It stayed in ${Math.round(100 * stability.edge[at])}% of the resampled runs.`),
    make("p", "references", ...(papers ? ["References: ", ...joined(papers)] : ["The network gives no references for it."])),
    make("p", "", "Its genes: ", ...joined(data.ends[at].map(geneButton))),
    facts(data.edges, at, ["source", "target", "references", "databases", "consensus"]),
  );
}

afterDetails = () => {
  state.gene = null;
  markChosen(null);
  update();
};

// An `onkeydown` that returns false would cancel the key.
byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && figure.node.get([...state.picked ?? []][0])?.focus());
byId("reset").onclick = () => {
  byId("search").value = "";
  byId("stability").value = 0;
  state.collapsed.clear();
  pick(null);
  closeDetails();
  zoomTo(1);
};
byId("scene").append(...data.scenes.map(({ title }) => make("option", "", title)));
byId("scene").hidden = data.scenes.length < 2;
byId("scene").onchange = openScene;
byId("stability-label").hidden = !data.nodes.columns.includes("robustness");
byId("stability").oninput = update;
byId("links-label").hidden = !data.links?.length;
byId("links").onchange = update;
byId("collapse").onclick = () => {
  const drawnModules = figure.scene.groups.map((group) => group.module).filter(Boolean);
  fold(state.collapsed.size ? [...state.collapsed] : drawnModules, !state.collapsed.size);
};
