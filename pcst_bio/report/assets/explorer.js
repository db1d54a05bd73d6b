
// ---- Exploring one forest: what is picked out, hidden or collapsed, and the details of a click

const { summary, labels } = data;
const names = column(data.nodes, "name").map(String);
const moduleOf = column(data.nodes, "module");
const firmness = { node: column(data.nodes, "robustness"), edge: column(data.edges, "robustness") };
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

const isFirm = (kind, at) => (firmness[kind][at] ?? 1) >= byId("firmness").value / 100 - 1e-9;
const groupOf = (at) => figure.scene.groups[figure.places[at][4]];
const isFolded = (at) => state.collapsed.has(groupOf(at).module);
const isShown = (at) => figure.node.has(at) && isFirm("node", at) && !isFolded(at);
const isFaded = (at) => state.picked !== null && !state.picked.has(at);
const middleOf = ({ frame: [left, top, right, bottom] }) => [(left + right) / 2, (top + bottom) / 2];

function update() {
  for (const [at, node] of figure.node) {
    node.classList.toggle("gone", !isShown(at));
    setFaded(node, isFaded(at));
  }
  const firmEdges = [...figure.edge.keys()].filter((at) => isFirm("edge", at) && data.ends[at].every((end) => isFirm("node", end)));
  const shownEdges = new Set(firmEdges.filter((at) => data.ends[at].every(isShown)));
  for (const [at, edge] of figure.edge) {
    edge.classList.toggle("gone", !shownEdges.has(at));
    setFaded(edge, data.ends[at].some(isFaded));
  }
  figure.layers.extra.replaceChildren(otherLinks(), ...bundles(firmEdges.filter((at) => !shownEdges.has(at))), ...collapsedModules());
  const least = Number(byId("firmness").value);
  const firmNodes = [...figure.node.keys()].filter((at) => isFirm("node", at));
  byId("status").textContent = [
    state.picked && `${state.what}${state.picked.size} of ${counted(names.length, "gene")}.`,
    least && `${counted(firmNodes.length, "gene")} and ${counted(firmEdges.length, "interaction")} are in ${least < 100 ? `at least ${least}%` : "all"} of the noisy runs.`,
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

// The edges of a collapsed module run to its middle, and those that then coincide become one.
function bundles(edges) {
  const counts = new Map();
  for (const edge of edges) {
    const [one, two] = data.ends[edge].map((at) => String(isFolded(at) ? middleOf(groupOf(at)) : figure.places[at].slice(0, 2))).sort();
    if (one !== two) counts.set(`M${one}L${two}`, (counts.get(`M${one}L${two}`) ?? 0) + 1);
  }
  return [...counts].map(([d, count]) => drawn("path", { class: "bundle", d, stroke: "#8a929d", "stroke-width": 0.6 * Math.sqrt(count) }));
}

function collapsedModules() {
  return figure.scene.groups.filter(({ module }) => state.collapsed.has(module)).map((group) => {
    const [x, y] = middleOf(group);
    const size = moduleOf.filter((module) => module === group.module).length;
    const element = drawn(
      "g", { class: "title collapsed" },
      drawn("rect", { x: x - 21, y: y - 7, width: 42, height: 14, rx: 3, fill: "#fff", stroke: "#4a5059", "stroke-width": 0.8 }),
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
  const verb = { activates: "activates", inhibits: "inhibits" }[data.heads[edge]];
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
    make("h3", "", "Measurements"),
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
  const cell = (title) => data.edges.rows[at][data.edges.columns.indexOf(title)];
  const file = summary.inputs?.network?.path.split(/[\\/]/).pop();
  const origin = `It comes from ${file ?? "the network that you gave"}${cell("databases") ? `, which has it from ${cell("databases")}` : ""}.`;
  const papers = cell("references")?.split("; ").map(reference);
  state.gene = null;
  markChosen("edge", at);
  update();
  showDetails(
    edgeTitle(at),
    make("p", "origin", origin, isNaN(firmness.edge[at] ?? NaN) ? "" : ` It stayed in ${Math.round(100 * firmness.edge[at])}% of the noisy runs.`),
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
  byId("firmness").value = 0;
  state.collapsed.clear();
  pick(null);
  closeDetails();
  zoomTo(1);
};
byId("scene").append(...data.scenes.map(({ title }) => make("option", "", title)));
byId("scene").hidden = data.scenes.length < 2;
byId("scene").onchange = openScene;
byId("firmness-label").hidden = !data.nodes.columns.includes("robustness");
byId("firmness").oninput = update;
byId("links-label").hidden = !data.links?.length;
byId("links").onchange = update;
byId("collapse").onclick = () => {
  const drawnModules = figure.scene.groups.map((group) => group.module).filter(Boolean);
  fold(state.collapsed.size ? [...state.collapsed] : drawnModules, !state.collapsed.size);
};
