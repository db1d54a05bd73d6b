
// ---- The report: the findings first, then the tables, and the solver last

const LEADING = ["name", "symbol", "role", "state", "layers", "measurement", "probability", "prize", "firm", "robustness", "specificity", "module", "supported"];
const LISTED = { modules: 4, passed: 4, omitted: 5, partners: 12 };
const FILES = {
  "forest.pdf": "the figure (PDF)", "forest.svg": "as SVG", "modules.tsv": "modules", "nodes.tsv": "genes",
  "interactions.tsv": "interactions", "candidates.tsv": "all genes, ranked", "enrichment.tsv": "enrichment",
};
const GLOSSARY = {
  prize: "How strong a hit is, as from its fold change. The forest weighs the prizes that it collects against the costs of its interactions, which are high for unreliable ones and for hubs.",
  state: "Whether the gene's activity is up (1) or down (-1), in agreement with the signs of its interactions.",
  own_change: "The gene's own change in your table. The other numbers are of its activity as a regulator.",
  against_measurement: "Whether its state is the opposite of a clear measurement of its own.",
  state_agreement: "Of the resampled runs that hold the gene, the share that give it the same state.",
  activity: "How far a regulator's targets changed together, as a t statistic.",
  layers: "The omics layers in which the gene is a hit.",
  route: "The shortest chain of interactions to a hit.",
  role: "A hit has a prize from the experiment. A connector has none, and leads to hits. A neighbour has none either, and is there for its own evidence. A terminal had to be in. A stand-in is among the best genes of a table that has no hits. A pull-down also has baits, and the missing members of its complexes.",
  support: "Added to the prize: a gene that is near many hits earns some, and so does a near miss. A hit loses some if it is neither near the others nor very strong, or if many better hits stand for its group.",
  kind: "A near miss is no hit, but has a raw p-value of 0.01 or less, or an own probability of 0.2 or more. An unchanged gene has neither, and an unmeasured gene has no value in the table.",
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

const define = (id, pairs) => byId(id).append(...terms(pairs));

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
    fillList(kind, (data.to_test[kind] ?? []).map(({ name, text }) => geneItem(name, text)));
  }
  fillList("best-left-out", (data.left_out?.rows.slice(0, LISTED.omitted) ?? []).map((_, at) => {
    const { name, measurement, prize_needed: needed } = recordOf(data.left_out, at);
    const value = measurement == null ? "" : `${summary.quantity} ${shown(measurement)}; `;
    return geneItem(name, `${value}${needed === null ? "out of reach" : "too loosely linked"}`);
  }));
  drawPullDown();
  const files = Object.entries(FILES).filter(([name]) => data.files.includes(name));
  if (files.length) byId("files").append("Beside this page: ", ...joined(files.map(([name, text]) => Object.assign(link(text, `./${name}`), { title: name })), " ·"));
  drawModules();
}

function drawPullDown() {
  const item = (title, list) => make("li", "", make("b", "", title), make("span", "", ...joined(list.map((gene) => (genes.has(gene) ? geneButton(genes.get(gene)) : gene)))));
  const known = recordsOf(data.preys).filter(({ partner }) => partner === "known");
  const baits = [...new Set(known.map(({ bait }) => bait))].slice(0, LISTED.omitted);
  fillList("known", baits.map((bait) => item(bait, known.filter((row) => row.bait === bait).slice(0, LISTED.partners).map(({ name }) => name))));
  fillList("missing", recordsOf(data.complexes).filter(({ missing }) => missing).slice(0, LISTED.omitted).map((row) => item(`Module ${row.module}`, row.missing.split(", "))));
}

const geneItem = (name, text) => make("li", "", geneButton(genes.get(name)), make("span", "", text));

function drawModules() {
  const items = data.modules.map(({ number, size, title, held, enriched, facts, is_unsupported: isUnsupported }) => {
    const said = facts ?? `${counted(size, "gene")}${held ? ` (${held} in that set)` : ""}${isUnsupported ? ", unsupported" : ""}`;
    const item = make("li", isUnsupported ? "unsupported" : "", nameButton(`${number}. ${title}`, () => showModule(number)), make("small", facts ? "facts" : "", said));
    if (enriched) item.append(make("small", "enriched", `Enriched beyond chance: ${enriched === title ? "that set" : enriched}`));
    return item;
  });
  const passed = data.modules.filter(({ facts }) => facts).length;
  const most = passed ? Math.min(passed, LISTED.passed) : LISTED.modules;
  const rest = items.slice(most + (items.length === most + 1));
  for (const item of rest) item.hidden = true;
  const more = make("li", "unprinted", nameButton(`${rest.length} more modules${passed > most ? `, ${passed - most} of which ${passed - most === 1 ? "passes" : "pass"}` : ""}`, () => {
    for (const item of rest) item.hidden = false;
    rest[0].firstChild.focus();
    more.remove();
  }));
  byId("module-hint").hidden = !data.modules.some(({ held }) => held);
  fillList("modules", rest.length ? [...items, more] : items);
}

function drawPlots() {
  byId("plots").append(...data.plots.map((plot) => {
    const svg = strip(plot, 0, plot.size[1], plot.title, ...plot.parts.flatMap(([, , marks]) => drawnAll(marks)));
    const saving = [["SVG", save], ["PNG", savePicture]].map(([format, saved]) => Object.assign(make("button", "", `Save ${format}`), {
      onclick: () => saved(asFile(plot, [[svg]]), `${plot.kind}.${lower(format)}`),
    }));
    return Object.assign(make("section", "", make("h2", "", plot.title), make("div", "tools", ...saving), make("div", "plot", svg)), { id: `plot-${plot.kind}` });
  }));
}

// ---- Tables

function drawGenes(section, id, table) {
  byId(section).hidden = !table?.rows.length;
  if (byId(section).hidden) return;
  const named = column(table, "name");
  sortableTable(id, table, (at) => genes.has(named[at]) && showGene(genes.get(named[at]), "table"));
}

function drawResult() {
  const rank = (at) => (LEADING.indexOf(data.nodes.columns[at]) + 1 || LEADING.length + 1);
  const order = [...data.nodes.columns.keys()].sort((a, b) => rank(a) - rank(b));
  sortableTable("nodes", data.nodes, (at) => showGene(geneAt(at), "table"), { order });
  sortableTable("interactions", data.edges, (at) => showEdges([at]), { cells: new Map([["references", references]]) });
  if (data.edge_count > data.ends.length) byId("interactions-note").append(` Here are the surest ${ordinary(data.ends.length)} of ${ordinary(data.edge_count)}.`);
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
    const inSet = `, ${data.set_members[at]}, `;
    pickAndReveal(members(sets[at][0]).filter((node) => inSet.includes(`, ${names[node]}, `)), sets[at][1]);
  });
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
  byId("methods-hint").hidden = !data.methods.includes("[");
  byId("copy").onclick = () => {
    // Unlike the newer clipboard, this also works on a plain HTTP server.
    getSelection().selectAllChildren(byId("methods"));
    byId("copied").textContent = document.execCommand("copy") ? "Copied." : "It is selected: press Ctrl+C.";
  };
}

drawFindings();
drawResult();
drawPlots();
drawGenes("pulled", "preys", data.preys);
byId("grouped").hidden = !data.complexes?.rows.length;
if (!byId("grouped").hidden) sortableTable("complexes", data.complexes, (at) => showModule(data.complexes.rows[at][0]));
drawGenes("genomic", "loci", data.loci);
drawGenes("regulating", "regulators", data.regulators);
drawGenes("contrary", "unexplained", data.unexplained);
drawGenes("next", "candidates", data.candidates);
drawGenes("omitted", "left-out", data.left_out);
drawGenes("lacking", "unmatched", data.unmatched);
drawEnrichment();
drawRecord();
drawConvergence();
startExploring();
