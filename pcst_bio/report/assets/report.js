
// ---- The report: the findings first, then the tables, and the solver last

const LEADING = ["name", "symbol", "role", "state", "layers", "activity", "log2_fold_change", "probability", "prize", "firm", "robustness", "specificity", "module", "supported"];
const LISTED = { modules: 7, passed: 4, omitted: 5 };
const GLOSSARY = {
  prize: "How strong a hit is, as from its fold change. The forest weighs the prizes that it collects against the costs of its interactions, which are high for unreliable ones and for hubs.",
  state: "Whether the gene's activity is up (1) or down (-1), in agreement with the signs of its interactions.",
  state_agreement: "Of the resampled runs that hold the gene, the share that give it the same state.",
  activity: "How far a regulator's targets changed together, as a t statistic.",
  layers: "The omics layers in which the gene is a hit.",
  route: "The shortest chain of interactions to a hit.",
  role: "A hit has a prize from the experiment. A connector has none, and leads to hits. A neighbour has none either, and is there for its own evidence. A terminal had to be in. A stand-in is among the best genes of a table that has no hits.",
  support: "Added to the prize: a gene that is near many hits earns some, and so does a near miss. A hit loses some if it is neither near the others nor very strong, or if many better hits stand for its group.",
  kind: "A near miss has a raw p-value of 0.05 or less, but is no hit. An unchanged gene has a higher one, and an unmeasured gene has no value in the table.",
  probability: "That the gene truly responds, from its own measurement and its neighbourhood. own_probability is from its measurement alone.",
  networks: "The networks in which the gene is nearer to the hits than the average gene.",
  degree: "Partners in the whole network. A connector with very many may be just a hub.",
  supported: "Whether its module passes: the module's hits are closer together than any that chance gives, at a p-value of 0.05. The effect size says how many times as close.",
  robustness: "The share of the runs on resampled data that hold it. A score, and no p-value.",
  firm: "Whether its module passes, and it is in at least 70% of the resampled runs.",
  locus: "Hits that are neighbours on the genome share a number.",
  specificity: "The share of runs with shuffled prizes that lack it. A score, and no p-value.",
  recovered: "Whether this hit came back when its own prize was hidden.",
  consensus: "Whether it is in at least half of the resampled runs.",
  linked_hits: "How many of a gene's partners are hits, or genes that you required.",
  by_chance: "How many of its partners would be hits if the network's links were drawn at random, and every gene kept its number of partners. It is a yardstick and no test: the genes listed are the best of the whole network.",
  score: "A candidate's nearness to the hits. At 0 it is an average gene, and each 0.7 more doubles its odds.",
  calibrated_p: "The share of runs with shuffled prizes in which the hits of any module were as enriched in any gene set.",
};

const prizes = column(data.nodes, "prize");
const define = (id, pairs) => byId(id).append(...terms(pairs));
const members = (module) => [...names.keys()].filter((at) => module === "all" || String(moduleOf[at]) === String(module));

function fillList(id, items) {
  byId(id).append(...items);
  byId(id).closest("section").hidden = !items.length;
}

function drawFindings() {
  const { inputs = {}, notes = [], sizes } = summary;
  if (inputs.table) byId("title").append(` for ${inputs.table.path.split(/[\\/]/).pop()}`);
  document.title = `${byId("title").textContent} · pcst-bio`;
  byId("headline").textContent = data.verdict[0];
  byId("verdict").textContent = data.verdict.slice(1).join(" ");
  const warnings = notes.filter((note) => note.startsWith("Warning: "));
  if (names.length < sizes.nodes) warnings.push(`Warning: only the ${names.length} nodes nearest to the roots are shown; nodes.tsv has all`);
  byId("warnings").append(...warnings.map((text) => make("li", "", text)));
  // Many warnings would push the findings off the screen.
  byId("all-warnings").open = byId("all-warnings").firstChild.hidden = warnings.length < 3;
  byId("all-warnings").firstChild.textContent = `${warnings.length} warnings about the input: please read them`;

  for (const kind of ["near_misses", "central"]) {
    fillList(kind, (data.to_test[kind] ?? []).map(({ name, text }) => geneItem(name, text, data.candidates)));
  }
  const omitted = data.left_out?.rows.slice(0, LISTED.omitted) ?? [];
  fillList("best-left-out", omitted.map(([name], at) => {
    const [prize, needed] = ["prize", "prize_needed"].map((key) => column(data.left_out, key)[at]);
    const text = needed === null ? "no allowed route leads to it" : `prize ${shown(prize)}; ${shown(needed)} would bring it in`;
    return geneItem(name, text, data.left_out);
  }));
  byId("module-hint").hidden = !data.enrichment;
  return drawModules();
}

const labelIn = (table, name) => labels[names.indexOf(name)] ?? column(table, "symbol")[column(table, "name").indexOf(name)] ?? name;

function geneItem(name, text, table) {
  const label = labelIn(table, name);
  return make("li", "", nameButton(label, () => chooseGene(name, table)), make("span", "", text));
}

// A gene of the table of candidates, or of the hits left out. The hits that it touches are picked out.
function chooseGene(name, table) {
  const [own, row] = [names.indexOf(name), column(table, "name").indexOf(name)];
  const hits = `, ${column(table, "hits")[row] ?? ""}, `;
  const touched = own < 0 ? [...names.keys()].filter((at) => hits.includes(`, ${labels[at]}, `))
    : [own, ...partners[own].others, ...partners[own].edges.map(([other]) => other)].filter((at) => at === own || prizes[at] > 0);
  const what = own < 0 ? `The strongest hits that ${labelIn(table, name)} touches` : `${labels[own]} and the hits that it touches`;
  if (touched.length) pickAndReveal(touched, what);
  return own >= 0 ? chooseNode(own) : describeOutside(name, table);
}

function describeOutside(name, table) {
  const row = column(table, "name").indexOf(name);
  afterDetails();
  showDetails(labelIn(table, name), make("p", "why", "It is not in the result. ", column(table, "reason")[row] ?? ""), publicPages(labelIn(table, name)), facts(table, row, ["name", "reason", "in_forest"]));
}

// Returns a function that brings the buttons up to date.
function drawModules() {
  const folds = [];
  const items = data.modules.map(({ number, size, main_genes: genes, gene_set: set, label, facts, is_unsupported: isUnsupported }) => {
    const title = set ? [make("b", "", set)] : [genes.join(", "), label ? make("small", "", ` resembles “${label}”`) : ""];
    const button = nameButton([`${number}. `, ...title], () => pickAndReveal(members(number), `Module ${number}`));
    button.title = button.textContent;
    const toggle = Object.assign(make("button", "fold"), { onclick: () => fold([number], !state.collapsed.has(number)) });
    folds.push([number, toggle]);
    const item = make("li", isUnsupported ? "unsupported" : "", button, make("span", "", counted(size, "gene"), isUnsupported ? ", unsupported" : ""), toggle);
    if (facts) item.append(make("small", "facts", facts));
    return item;
  });
  const passed = data.modules.filter(({ facts }) => facts).length;
  const most = passed ? Math.min(passed, LISTED.passed) : LISTED.modules;
  const rest = items.slice(most + (items.length === most + 1));
  for (const item of rest) item.hidden = true;
  const more = make("li", "", nameButton(`${rest.length} more modules${passed > most ? `, ${passed - most} of which pass` : ""}`, () => {
    for (const item of rest) item.hidden = false;
    rest[0].firstChild.focus();
    more.remove();
  }));
  fillList("modules", rest.length ? [...items, more] : items);
  return () => folds.forEach(([number, toggle]) => {
    const isOpen = !state.collapsed.has(number);
    toggle.disabled = !figure.scene.groups.some(({ module }) => module === number);
    Object.assign(toggle, { textContent: isOpen ? "−" : "+", ariaExpanded: isOpen, ariaLabel: `Show the genes of module ${number}` });
  });
}

// ---- Tables

function drawGenes(section, id, table) {
  byId(section).hidden = !table?.rows.length;
  if (!byId(section).hidden) sortableTable(id, table, (at) => chooseGene(table.rows[at][0], table));
}

function drawNodes() {
  const rank = (at) => (LEADING.indexOf(data.nodes.columns[at]) + 1 || LEADING.length + 1);
  const order = [...data.nodes.columns.keys()].sort((a, b) => rank(a) - rank(b));
  const rows = sortableTable("nodes", data.nodes, chooseNode, order);
  return () => {
    rows.forEach((row, at) => {
      row.hidden = isFaded(at);
      row.classList.toggle("chosen", at === state.gene);
    });
    stopAtFirstRow(byId("nodes").tBodies[0]);
  };
}

function drawEnrichment() {
  byId("meaning").hidden = !moduleOf.some(Boolean);
  const sets = data.enrichment?.rows ?? [];
  const isCalibrated = data.enrichment?.columns.includes("calibrated_p");
  byId("enrichment-note").textContent = !data.enrichment
    ? "No gene sets were tested, because the study was given no GMT file."
    : !sets.length ? "No gene set is enriched at an FDR of 0.05."
      : isCalibrated ? "A set with a calibrated_p of 0.05 or less stands out from the forests of shuffled prizes. "
        + "Any other passes only the plain test, as sets often do for random hits: read it as a label. "
        + "enrichment.tsv has all."
      : "The best sets at an FDR of 0.05; enrichment.tsv has all. Interacting genes share functions, "
        + "so even a subnetwork from random hits can be enriched: read these as labels.";
  if (!sets.length) return;
  sortableTable("enrichment", data.enrichment, (at) => {
    const genes = `, ${data.set_members[at]}, `;
    pickAndReveal(members(sets[at][0]).filter((node) => genes.includes(`, ${names[node]}, `)), sets[at][1]);
  });
}

// ---- Finding genes

// A gene that is not in the result may still be in a table. The first that has it describes it.
const outside = new Map();
for (const table of [data.left_out, data.unexplained, data.candidates, data.regulators, data.loci].filter(Boolean)) {
  for (const name of column(table, "name")) if (!names.includes(name) && !outside.has(name)) outside.set(name, table);
}
// The other ids of a node are searched, but not the columns that name other things.
const isSearched = data.nodes.columns.map((name) => !/^(role|parent|state_in_words|leading_targets.*)$/.test(name));
const searched = [
  ...data.nodes.rows.map((row, at) => [names[at], labels[at], ...row.filter((v, i) => typeof v === "string" && isSearched[i])]),
  ...[...outside].map(([name, table]) => [name, labelIn(table, name)]),
];

// Only a full name opens the details, or a search for TP53 could show those of TP53BP2.
function search() {
  const query = byId("search").value.trim();
  const exact = query ? named(searched, query) : [];
  pick(query ? matches(searched, query).filter((at) => at < names.length) : null, "Found: ");
  if (exact.length !== 1) closeDetails();
  else if (exact[0] < names.length) chooseNode(exact[0]);
  else describeOutside(...[...outside][exact[0] - names.length]);
}

// ---- The solver's search, and the record

function drawConvergence() {
  const chart = byId("convergence");
  const history = data.history.filter((row) => typeof row[1] === "number");
  if (history.length < 2) return chart.remove();
  const add = (...mark) => chart.append(drawn(...mark));
  const low = summary.lower_bound ?? summary.objective;
  const sorted = history.map((row) => row[1]).sort((a, b) => a - b);
  const high = Math.max(sorted[Math.floor(0.9 * sorted.length)], summary.objective, low + 1e-9);
  const last = history.at(-1)[0];
  const x = (sweep) => 64 + (486 * sweep) / last;
  const y = (value) => 190 - (155 * (Math.min(value, high) - low)) / (high - low);
  add("path", { d: "M64 30V198H550", fill: "none", stroke: "#9aa1aa" });
  for (const [sweep, value] of history) {
    if (value <= high) add("circle", { cx: x(sweep), cy: y(value), r: 1.6, fill: "#9aa1aa" });
  }
  add("polyline", { points: history.map((r) => `${x(r[0])},${y(r[2])}`).join(" "), fill: "none", stroke: "#0072b2", "stroke-width": 2 });
  add("path", { d: `M64 ${y(summary.objective)}H550`, stroke: "#d55e00", "stroke-width": 1.5 });
  const key = [["● each sweep", "#565e69"], ["— best sweep", "#0072b2"], ["— result", "#d55e00"]];
  if (summary.lower_bound !== null) {
    add("path", { d: `M64 ${y(low)}H550`, stroke: "#000", "stroke-dasharray": "2 3" });
    key.push(["··· lower bound", "#000"]);
  }
  key.forEach(([text, fill], at) => add("text", { x: 64 + 120 * at, y: 16, fill }, text));
  for (const value of [low, high]) add("text", { x: 58, y: y(value) + 4, "text-anchor": "end" }, value.toPrecision(6));
  add("text", { x: 307, y: 218, "text-anchor": "middle" }, `objective over ${last} sweeps of Max-Sum`);
}

function setting(value) {
  const items = typeof value === "object" ? (Array.isArray(value) ? value : Object.keys(value)) : [value];
  return items.length > 50 ? `${items.length} genes, listed in summary.json` : items.join(", ");
}

function drawRecord() {
  const { gap, inputs = {}, notes = [] } = summary;
  const percent = `${Number((100 * gap).toPrecision(2))}%`;
  const said = notes.map((note) => note.split(/: (.*)/s, 2)).filter(([topic]) => topic !== "Warning");
  define("notes", said.map(([topic, text], at) => [topic === said[at - 1]?.[0] ? "" : topic, text]));
  define("settings", Object.entries(summary.settings).filter(([, v]) => v !== null).map(([k, v]) => [k, setting(v)]));
  define("settings", Object.entries(inputs).map(([role, file]) => [role, `${file.path} (SHA-256 ${file.sha256})`]));
  const columns = [data.nodes, data.candidates, data.enrichment].flatMap((table) => table?.columns ?? []);
  define("glossary", Object.entries(GLOSSARY).filter(([name]) => columns.includes(name)));
  define("glossary", [["lam, omega", "lam multiplies every prize, so more gives a larger result. omega is the price of each separate tree."]]);
  const bound = gap === null ? "This method gives no lower bound." : gap < 1e-8 ? "It is proven optimal."
    : `No solution is below ${summary.lower_bound.toPrecision(6)}, so it is within ${percent} of the best.`;
  byId("proof").textContent = `The objective is ${summary.objective.toPrecision(6)}; lower is better. ${bound} `
    + (summary.iterations ? "" : "No sweep of Max-Sum ran. ") + (summary.converged ? "" : "The search was cut short. ")
    + "This is about the mathematics, and does not show that the biology is right.";
  byId("methods").textContent = data.methods;
}

const refreshers = [drawFindings(), drawNodes()];
afterChange = () => refreshers.forEach((refresh) => refresh());
byId("search").oninput = search;
drawGenes("genomic", "loci", data.loci);
drawGenes("regulating", "regulators", data.regulators);
drawGenes("contrary", "unexplained", data.unexplained);
drawGenes("next", "candidates", data.candidates);
drawGenes("omitted", "left-out", data.left_out);
drawEnrichment();
drawRecord();
drawConvergence();
openScene();
onRefilled(() => { openScene(); search(); });
