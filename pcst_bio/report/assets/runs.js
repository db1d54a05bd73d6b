
// ---- The page of a batch or a sweep

const { runs } = data;
const [names, labels, counts] = [0, 1, 2].map((at) => data.genes.map((gene) => gene[at]));
const LISTED = { common: 60, single: 8, rows: 100 };
// By gene and run: its role, colours and value there. The genes come by falling count of runs.
const cells = names.map(() => new Map());
for (const [gene, run, role, fill, value, ink, isHit] of data.cells ?? []) cells[gene].set(run, { role, fill, value, ink, isHit });
const genes = [...names.keys()];
const everywhere = genes.filter((gene) => counts[gene] === runs.length);
const mostly = genes.filter((gene) => 2 * counts[gene] > runs.length);
const single = runs.map(() => []);
for (const gene of genes) if (counts[gene] === 1 && runs.length > 1) single[[...cells[gene].keys()][0]].push(gene);
const core = data.core?.map((name) => names.indexOf(name));
// In a joint batch, a reward can bring a gene into the forest of a sample that shows no sign of it.
const shownBy = data.shown_by && new Map(data.shown_by);
const evidence = (gene) => shownBy?.get(names[gene]) ?? counts[gene];
const SELECTIONS = [
  ["All genes", genes], ["In every forest", everywhere], ["In over half of the forests", mostly],
  ...runs.map((run, at) => [`Only in the forest of ${run}`, single[at]]),
  ...(core ? [["The common core", core]] : []),
];

let found = null;
let rowsShown = LISTED.rows;
const current = () => byId("run").selectedIndex;
const described = ({ role, value }) => `${role}${value === null ? "" : `, ${data.measure} ${shown(value)}`}`;
const geneButton = (gene) => nameButton(labels[gene], () => { chooseGene(gene); reveal(figure.node.get(gene)); });

function someGenes(list, most, selection) {
  const rest = nameButton(`and ${list.length - most} more`, () => {
    byId("which").selectedIndex = selection;
    drawHeatMap();
    byId("which").focus();
  });
  return joined([...list.slice(0, most).map(geneButton), ...(list.length > most ? [rest] : [])]);
}

function drawFindings() {
  const own = single.flat().length;
  document.title = byId("title").textContent = `${data.is_sweep ? "A sweep" : "A batch"} of ${counted(data.table.rows.length, "run")}`;
  byId("headline").textContent = !genes.length ? "No run found a gene."
    : `Of ${counted(genes.length, "gene")} found, ${everywhere.length} ${everywhere.length === 1 ? "is" : "are"} in every forest and ${own} in only one.`;
  const tested = column(data.table, "supported").filter((count) => count !== null);
  byId("verdict").textContent = [
    tested.length && `A module passes the test against chance in ${tested.filter(Boolean).length} of ${counted(tested.length, "tested run")}.`,
    core && (core.length
      ? `The samples were solved together. They have a common core of ${counted(core.length, "gene")}, which is more than chance (p = ${shown(data.p_value)}).`
      : "The samples were to be solved together, but they have no common core beyond chance."),
    data.is_sweep && "The genes that stay at every setting are the safest.",
  ].filter(Boolean).join(" ");
  const errors = column(data.table, "error");
  byId("warnings").append(...data.table.rows.flatMap(([run], at) => (errors[at] ? [make("li", "", `The run ${run} failed: ${errors[at]}`)] : [])));
  const [common, selection, where] = core?.length ? [core, SELECTIONS.length - 1, "half of the forests or more, and recur beyond chance"]
    : everywhere.length ? [everywhere, 1, "every forest"] : [mostly, 2, "over half of the forests"];
  byId("common-title").textContent = core?.length ? "The common core" : "In many forests";
  drawVerdicts();
  byId("common-note").textContent = common.length ? `The genes that are in ${where}.${core?.length ? "" : " One that is no hit may be there only as a hub."}` : "No gene is in over half of the forests.";
  byId("common").append(...someGenes(common, LISTED.common, selection));
  const items = runs.map((run, at) => make("li", "", runButton(at), make("span", "", ...someGenes(single[at], LISTED.single, 3 + at))));
  byId("single").append(...items.filter((_, at) => single[at].length));
  if (!own) byId("single").append(make("li", "", "No gene is in only one forest."));
}

function drawVerdicts() {
  byId("judged").hidden = !data.verdicts;
  for (const said of new Set(data.verdicts?.map((row) => row[2]))) {
    const own = data.verdicts.filter((row) => row[2] === said);
    const listed = own.slice(0, LISTED.single).map(([name, label]) => (names.includes(name) ? geneButton(names.indexOf(name)) : label));
    const rest = own.length > listed.length ? [`and ${own.length - listed.length} more`] : [];
    byId("verdicts").append(make("li", "", make("b", "", said), make("span", "", ...joined([...listed, ...rest]))));
  }
  if (data.verdicts?.length === 0) byId("verdicts").append(make("li", "", "No gene has a verdict."));
}

function runButton(at) {
  return nameButton(make("b", "", runs[at]), () => {
    flipTo(at);
    byId("explorer").scrollIntoView({ block: "nearest" });
  });
}

function flipTo(run) {
  if (!data.scene) return;
  byId("run").selectedIndex = (run + runs.length) % runs.length;
  const isFaded = (gene) => found !== null && !found.has(gene);
  for (const [gene, node] of figure.node) {
    const cell = cells[gene].get(current());
    const [tag, attributes] = data.shapes[`${gene} ${(cell ?? [...cells[gene].values()][0]).role}`];
    node.firstChild.replaceWith(drawn(tag, { ...attributes, ...(cell ? { fill: cell.fill } : { fill: "none", stroke: "none" }) }));
    node.children[1].setAttribute("fill", cell?.ink ?? "#b4bac3");
    node.classList.toggle("absent", !cell);
    setFaded(node, isFaded(gene));
  }
  figure.layers.edge.replaceChildren(...data.used[current()].map((line) => {
    const [one, two, marks] = data.lines[line];
    const edge = drawn("g", { class: "edge" }, ...drawnAll(marks));
    setFaded(edge, isFaded(one) || isFaded(two));
    return edge;
  }));
  const size = cells.filter((own) => own.has(current())).length;
  byId("status").textContent = `${runs[current()]}: ${counted(size, "gene")}. Pale names are in other runs.${found ? ` Found: ${found.size}.` : ""}`;
  const folder = data.folders[current()];
  byId("own-report").hidden = !folder;
  if (folder) byId("own-report").href = `./${encoded(folder)}/report.html`;
}

function markGene(gene) {
  markChosen(figure.node.get(gene));
  setKey([figure.node.has(gene) && [{ fill: "none", stroke: CHOSEN, "stroke-width": 1.2 }, labels[gene]]]);
}

function chooseGene(gene) {
  markGene(gene);
  showDetails(
    labels[gene],
    make("p", "why", shownBy
      ? `It has the evidence of ${evidence(gene)} of ${counted(runs.length, "sample")}, and is in ${counted(counts[gene], "forest")}.`
      : `It is in ${counts[gene]} of ${counted(runs.length, "forest")}.`),
    publicPages(labels[gene]),
    make("dl", "", ...terms([...cells[gene]].map(([run, cell]) => [runButton(run), described(cell)]))),
  );
}

function drawHeatMap() {
  const chosen = SELECTIONS[byId("which").selectedIndex][1].filter((gene) => !found || found.has(gene));
  // Genes of the same runs stand together.
  const pattern = new Map(chosen.map((gene) => [gene, runs.map((_, run) => Number(!cells[gene].has(run))).join("")]));
  chosen.sort((a, b) => evidence(b) - evidence(a) || counts[b] - counts[a] || pattern.get(a).localeCompare(pattern.get(b)));
  const body = make("tbody", "", ...chosen.slice(0, rowsShown).map((gene) => {
    const row = make("tr", "", make("th", "", labels[gene]), make("td", "number", evidence(gene)), ...runs.map((name, run) => {
      const cell = cells[gene].get(run);
      const box = make("td", "", !cell ? "" : cell.isHit ? "●" : "◇");
      if (cell) Object.assign(box, { title: `${labels[gene]} in ${name}: ${described(cell)}` });
      const [value, fill] = data.measured[run]?.[gene] ?? [null];
      if (!cell && value !== null) Object.assign(box, { title: `${labels[gene]} in ${name}: ${data.measure} ${shown(value)}, not in its forest` }).style.background = fill;
      if (cell) Object.assign(box.style, { background: cell.fill, color: cell.ink });
      return box;
    }));
    return Object.assign(row, { onclick: () => chooseGene(gene) });
  }));
  body.onkeydown = (event) => moveInTable(body, event);
  stopAtFirstRow(body);
  const heads = ["gene", shownBy ? "runs" : "forests", ...runs.map((_, at) => runButton(at))].map((title) => make("th", "", title));
  byId("heat").replaceChildren(make("thead", "", make("tr", "", ...heads)), body);
  byId("heat").classList.toggle("many", runs.length > 8);
  byId("more").hidden = chosen.length <= rowsShown;
  byId("heat-note").textContent = `${Math.min(rowsShown, chosen.length)} of ${counted(chosen.length, "gene")} are shown; nodes_by_run.tsv has all. `
    + `Colour shows the ${data.measure}, as in the figure. ● is a hit and ◇ is not. Without a mark, that forest lacks the gene.`
    + (shownBy ? " The column runs counts the samples that show the gene by their own evidence." : "");
}

function search(query) {
  found = query ? new Set(matches(genes.map((gene) => [names[gene], labels[gene]]), query)) : null;
  flipTo(current());
  drawHeatMap();
}

drawFindings();
sortableTable("runs", data.table, (at) => runs.includes(data.table.rows[at][0]) && runButton(runs.indexOf(data.table.rows[at][0])).click());
document.querySelector(".beside").hidden = byId("by-run").hidden = !data.scene;
if (data.scene) {
  showScene(data.scene, labels, (gene) => { chooseGene(gene); reveal(figure.node.get(gene)); });
  afterDetails = () => markGene(null);
  byId("run").append(...runs.map((run) => make("option", "", run)));
  byId("which").append(...SELECTIONS.map(([title, list]) => make("option", "", `${title} (${list.length})`)));
  byId("drawn-note").textContent = `Each gene keeps its place in all runs.${figure.node.size < genes.length ? ` The ${figure.node.size} commonest are drawn.` : ""}`;
  byId("run").onchange = () => flipTo(current());
  byId("previous").onclick = () => flipTo(current() - 1);
  byId("following").onclick = () => flipTo(current() + 1);
  byId("which").onchange = drawHeatMap;
  byId("more").onclick = () => { rowsShown *= 3; drawHeatMap(); };
  byId("search").oninput = ({ target }) => search(target.value.trim());
  byId("reset").onclick = () => { search(byId("search").value = ""); zoomTo(1); closeDetails(); };
  search("");
  onRefilled(() => search(byId("search").value.trim()));
}
