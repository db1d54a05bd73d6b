
// ---- Exploring the figure: what is chosen, picked out or hidden

const stability = column(data.nodes, "robustness");
const state = { picked: null, what: "", gene: null, edges: null };
const LIT = "#ffd21f";
let lineOf = new Map(); // By interaction: the line that stands for it in this figure.

function openScene() {
  showScene(data.scenes[byId("scene").selectedIndex], labels, (at) => showGene(geneAt(at), "figure"));
  const { lines, links, modules, alone } = figure.scene;
  lineOf = new Map(lines.flatMap((edges, line) => edges.map((edge) => [edge, line])));
  for (const [at, edge] of figure.edge) {
    edge.append(...[...edge.querySelectorAll("line")].map((line) => restyled(line, { class: "grip", stroke: "transparent", "stroke-width": 4, "stroke-dasharray": "none" })));
    edge.onclick = () => showEdges(lines[at]);
  }
  for (const [at, link] of figure.link) {
    const joins = (ends) => String(ends.map((end) => figure.places[end]?.[4]).sort((a, b) => a - b)) === String(links[at]);
    link.onclick = () => showEdges([...data.ends.keys()].filter((edge) => joins(data.ends[edge])));
  }
  for (const [at, title] of figure.title) if (modules[at]) title.onclick = () => showModule(modules[at]);
  for (const [at, hit] of figure.alone) makeButton(hit, genes.get(alone[at]).label, () => showGene(genes.get(alone[at]), "figure"), 0);
  update();
}

// Keep the figure if it has all these nodes, and else take the first that has.
function openSceneWith(nodes) {
  const hasAll = ({ places }) => nodes.every((at) => at in places);
  if (hasAll(figure.scene)) return;
  byId("scene").selectedIndex = Math.max(data.scenes.findIndex(hasAll), 0);
  openScene();
}

const isStable = (at) => at === state.gene?.at || (stability[at] ?? 1) >= byId("stability").value / 100 - 1e-9;
const isShown = (at) => figure.node.has(at) && isStable(at);

// The nodes that stay bright, or null for all.
function inFocus(lit) {
  if (state.edges) return new Set(state.edges.flatMap((edge) => data.ends[edge]));
  if (!state.gene) return state.picked;
  const near = [state.gene.at, ...lit.map(({ at }) => at), ...(partners[state.gene.at] ?? []).map(([at]) => at)].filter(isShown);
  return near.length ? new Set(near) : null;
}

function update() {
  const lit = state.gene ? hitsTouching(state.gene) : [];
  const focus = inFocus(lit);
  const isFaded = (at) => focus !== null && !focus.has(at);
  for (const [at, node] of figure.node) {
    node.classList.toggle("gone", !isShown(at));
    setFaded(node, isFaded(at));
  }
  for (const [at, line] of figure.edge) {
    const edges = figure.scene.lines[at].filter((edge) => data.ends[edge].every(isShown));
    line.classList.toggle("gone", !edges.length && figure.scene.lines[at].length > 0);
    setFaded(line, focus !== null && edges.every((edge) => data.ends[edge].some(isFaded)));
  }
  const own = state.edges ?? (partners[state.gene?.at] ?? []).map(([, edge]) => edge);
  const hidden = byId("links").checked ? [...data.ends.keys()].filter((edge) => !data.ends[edge].some(isFaded) && figure.scene.lines[lineOf.get(edge)]?.length !== 1) : [];
  const halos = lit.map(elementOf).filter(Boolean).map((hit) => ring(hit, { class: "lit", fill: LIT }));
  const [many, chosen] = [straight(hidden, "more", "#8e6bbf", 0.3), straight(own, "others", CHOSEN, 0.9)];
  figure.layers.extra.replaceChildren(...many, ...halos, ...chosen);
  const least = Number(byId("stability").value);
  const drawnNodes = [...figure.node.keys()];
  byId("status").textContent = [
    state.picked && `${state.what}${state.picked.size} of ${counted(names.length, "gene")}.`,
    least && `${counted(drawnNodes.filter(isStable).length, "gene")} of these are in ${least < 100 ? `at least ${least}%` : "all"} of the resampled runs.`,
  ].filter(Boolean).join(" ");
  const element = state.gene && elementOf(state.gene);
  markChosen(element);
  setKey([
    element && [{ fill: "none", stroke: CHOSEN, "stroke-width": 1.2 }, state.gene.label],
    halos.length && [{ fill: LIT }, `a hit that ${state.gene.label} touches`],
    chosen.length && [{ fill: CHOSEN, y: -0.45, height: 0.9 }, state.edges ? "the chosen interactions" : "its interactions"],
    many.length && [{ fill: "#8e6bbf", y: -0.2, height: 0.4 }, "an interaction with no line of its own"],
    drawnNodes.some(isFaded) && [{ fill: "#c2570a", opacity: FADED }, "not picked out"],
  ]);
  stopAtFirstNode();
}

// A gene's shape in the figure, or in the row of strong hits below it.
const elementOf = ({ at, name }) => (isShown(at) ? figure.node.get(at) : figure.alone.get(figure.scene.alone.indexOf(name)));

function straight(edges, name, stroke, width) {
  const steps = edges.map((edge) => data.ends[edge]).filter((ends) => ends.every(isShown)).map((ends) => `M${ends.map((at) => figure.places[at].slice(0, 2)).join("L")}`);
  return steps.length ? [drawn("path", { class: name, d: steps.join(""), stroke, "stroke-width": width, fill: "none" })] : [];
}

// Fade all but these nodes. null shows all.
function pick(places, what = "") {
  Object.assign(state, { picked: places && new Set(places), what });
  update();
}

function pickAndReveal(places, what) {
  byId("search").value = "";
  Object.assign(state, { gene: null, edges: null });
  openSceneWith(places);
  pick(places, `${what}: `);
  closeDetails();
  reveal(figure.node.get(places[0]));
}

const members = (module) => [...names.keys()].filter((at) => module === "all" || String(moduleOf[at]) === String(module));
const showModule = (module) => pickAndReveal(members(module), `Module ${module}`);

// Only a full name opens the details, or a search for TP53 could show those of TP53BP2.
function search() {
  const query = byId("search").value.trim();
  const exact = query ? named(searched, query) : [];
  const found = query && exact.length !== 1 ? matches(searched, query) : null;
  // A name on the way to another may have led to a figure that the reader never wanted.
  if (beforeSearch !== null && beforeSearch !== byId("scene").selectedIndex) {
    byId("scene").selectedIndex = beforeSearch;
    openScene();
  }
  beforeSearch = document.activeElement === byId("search") ? byId("scene").selectedIndex : null;
  Object.assign(state, { gene: null, edges: null });
  pick(found?.filter((at) => at < names.length) ?? null, "Found in the result: ");
  if (exact.length === 1) showGene(geneFound(exact[0]), "search");
  else closeDetails();
  const unknown = found ? query.split(/[\s,;]+/).filter((word) => word && !matches(searched, word).length) : [];
  const offered = (title, places) => (places.length ? [title, ...joined([
    ...places.slice(0, SUGGESTED).map(geneFound).map(geneButton), ...(places.length > SUGGESTED ? [`and ${places.length - SUGGESTED} more`] : []),
  ])] : []);
  byId("suggestions").replaceChildren(
    ...offered("Not in this figure: ", found?.filter((at) => !figure.node.has(at)) ?? []),
    ...(unknown.length ? [`This study knows no gene called ${unknown.map((word) => `“${word}”`).join(", ")}. `] : []),
    ...offered("Did you mean: ", unknown.length === 1 ? alike(unknown[0]) : []),
  );
}

const SUGGESTED = 8;
let beforeSearch = null;

// The genes whose label is the same as `word`, once at most one letter is left out of each.
function alike(word) {
  const forms = (text) => [text, ...[...text].map((_, at) => text.slice(0, at) + text.slice(at + 1))];
  const own = new Set(forms(lower(word).slice(0, 40)));
  return [...searched.keys()].filter((at) => Math.abs(searched[at][1].length - word.length) < 2 && forms(lower(searched[at][1])).some((each) => own.has(each)));
}

// ---- Back and Forward. The address holds the figure and the card, so that it can also be shared.

let isRestoring = false;

function remember() {
  const parts = { figure: byId("scene").selectedIndex || null, gene: state.gene?.name, interactions: state.edges?.join("-") };
  const hash = String(new URLSearchParams(Object.entries(parts).filter(([, value]) => value != null)));
  if (isRestoring || hash === location.hash.slice(1)) return;
  // What one types on the way to a name is no step of its own.
  const typed = document.activeElement === byId("search") ? byId("search").value : "";
  if (typed && !state.gene) return;
  try {
    history[history.state?.typed && typed.startsWith(history.state.typed) ? "replaceState" : "pushState"]({ typed }, "", `#${hash}`);
  } catch {
    // A viewer that embeds the page may forbid it.
  }
}

function restore() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const edges = asked.get("interactions")?.split("-").map(Number).filter((edge) => data.ends[edge]);
  isRestoring = true;
  search();
  beforeSearch = null;
  byId("scene").selectedIndex = data.scenes[asked.get("figure")]?.places ? asked.get("figure") : 0;
  openScene();
  if (genes.has(asked.get("gene"))) showGene(genes.get(asked.get("gene")), "address");
  else if (edges?.length) showEdges(edges);
  else closeDetails();
  isRestoring = false;
}

afterDetails = () => {
  Object.assign(state, { gene: null, edges: null });
  update();
  remember();
};

function startExploring() {
  // An `onkeydown` that returns false would cancel the key.
  byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && figure.node.get(state.gene?.at ?? [...state.picked ?? []][0])?.focus());
  byId("search").oninput = search;
  byId("search").onblur = () => { beforeSearch = null; };
  byId("reset").onclick = () => {
    byId("search").value = "";
    byId("stability").value = 0;
    search();
    zoomTo(1);
  };
  byId("scene").append(...data.scenes.map(({ title }) => make("option", "", title)));
  byId("scene").hidden = data.scenes.length < 2;
  byId("scene").onchange = () => { openScene(); remember(); };
  byId("stability-label").hidden = !data.nodes.columns.includes("robustness");
  byId("links-label").hidden = column(data.edges, "in_forest").every(Boolean);
  byId("stability").oninput = byId("links").onchange = update;
  addEventListener("popstate", () => { byId("search").value = ""; restore(); });
  openScene();
  onRefilled(restore);
}
