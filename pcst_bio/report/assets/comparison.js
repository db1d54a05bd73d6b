
// ---- The page of a comparison

const { conditions, quantity, are_markers: areMarkers } = data.summary;
const genes = recordsOf(data.genes).map((gene, row) => ({ ...gene, row, label: gene.symbol ?? gene.name }));
const [byPair, pairs, modules] = [data.by_pair, data.pairs, data.modules].map(recordsOf);
const notes = data.summary.notes.map((note) => note.split(/: (.*)/s));
const notesOn = (topic) => notes.filter(([each]) => each === topic).map(([, text]) => text);
const inWords = ({ verdict, condition }) => (verdict === "specific" ? `specific to ${condition}` : verdict);
const valueOf = (gene, condition) => gene[`measurement_${condition}`];
const chosenTwo = () => ["first", "second"].map((id) => conditions[byId(id).selectedIndex]);
const LISTED = { genes: 12, rows: 100 };
let [found, selections, rowsShown] = [null, [], LISTED.rows];

function colourOf(value) {
  if (value === null) return data.scale.none;
  const place = 2 + 2 * Math.max(-1, Math.min(1, Number(String(value).replace("inf", "Infinity")) / data.scale.high));
  const below = Math.min(Math.floor(place), 3);
  const part = (stop, at) => parseInt(data.scale.stops[stop].slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(part(below, at) + (place - below) * (part(below + 1, at) - part(below, at))))})`;
}

// The genes by their verdicts: those of the two conditions by themselves, or else of all.
function decided(two) {
  const isOfPair = (row) => two.includes(row.first) && two.includes(row.second);
  const own = two && new Map(byPair.filter(isOfPair).map((row) => [row.name, row]));
  const lists = new Map();
  for (const gene of genes) {
    const said = inWords((own ? own.get(gene.name) : gene) ?? { verdict: "undecided" });
    if (said !== "undecided") (lists.get(said) ?? lists.set(said, []).get(said)).push(gene);
  }
  return [...lists];
}

const nodeOf = (gene) => figure.node.get(data.drawn.indexOf(gene.row));
const geneButton = (gene) => nameButton(gene.label, () => { chooseGene(gene); reveal(nodeOf(gene)); });

function chooseGene(gene) {
  markChosen(nodeOf(gene));
  const chances = gene.probability == null ? "" : ` Its probability is ${shown(gene.probability)}, and ${shown(gene.own_probability)} without the network.`;
  const measured = (name) => (valueOf(gene, name) === null ? (areMarkers ? "not listed" : "not measured") : `${quantity} ${shown(valueOf(gene, name))}, z = ${shown(gene[`z_${name}`])}`);
  const ofPairs = conditions.length > 2 ? byPair.filter((row) => row.name === gene.name) : [];
  showDetails(
    gene.label,
    make("p", "why", `It is ${inWords(gene)}.${chances}${gene.difference_p === null ? "" : ` The difference has p = ${shown(gene.difference_p)}.`}`),
    publicPages(gene.label),
    make("dl", "", ...terms([...conditions.map((name) => [name, measured(name)]), ...ofPairs.map((row) => [`${row.first} and ${row.second}`, inWords(row)])])),
  );
}

function select(at) {
  byId("which").selectedIndex = at;
  drawHeatMap();
  byId("which").focus();
}

function compareTwo(changed) {
  const other = byId(changed === "first" ? "second" : "first");
  if (new Set(chosenTwo()).size < 2) other.selectedIndex = (other.selectedIndex + 1) % conditions.length;
  const two = chosenTwo();
  const pair = pairs.find((row) => two.includes(row.first) && two.includes(row.second));
  const ofTwo = conditions.length > 2 && pair ? ` (${two.join(" and ")} alone)` : "";
  const lists = decided(ofTwo ? two : null);
  const members = (number) => genes.filter((gene) => gene.module === number);
  selections = [["All genes", genes], ...lists.map(([said, list]) => [said + ofTwo, list]), ...(ofTwo ? decided(null) : []),
    ...modules.map((each) => [`Module ${each.module}: ${each.label}`, members(each.module)])];
  byId("which").replaceChildren(...selections.map(([title, list]) => make("option", "", `${title}: ${counted(list.length, "gene")}`)));
  byId("lists-title").textContent = `Genes${ofTwo}`;
  byId("lists").replaceChildren(...lists.map(([said, list], at) => {
    const rest = list.length > LISTED.genes ? [nameButton(`and ${list.length - LISTED.genes} more`, () => select(at + 1))] : [];
    return make("li", "", make("b", "", said), make("span", "", ...joined([...list.slice(0, LISTED.genes).map(geneButton), ...rest])));
  }), ...(lists.length ? [] : [make("li", "", "No gene has a verdict.")]));
  byId("pair-note").textContent = pair ? `Their noise correlates at ${shown(pair.noise_correlation)}. A shared gene's z-score in ${pair.second} is ${shown(pair.power_ratio)} times that in ${pair.first}.` : "";
  for (const [at, node] of figure.node) two.forEach((name, side) => node.children[1 + side].setAttribute("fill", colourOf(valueOf(genes[data.drawn[at]], name))));
  search(byId("search").value.trim());
}

function drawHeatMap() {
  const listed = selections[byId("which").selectedIndex][1].filter((gene) => !found || found.has(gene.row));
  const body = make("tbody", "", ...listed.slice(0, rowsShown).map((gene) => {
    const cells = conditions.map((name) => {
      const cell = make("td", "number", shown(valueOf(gene, name)));
      cell.style.background = colourOf(valueOf(gene, name));
      return cell;
    });
    const row = make("tr", "", make("th", "", gene.label), ...cells, make("td", "", inWords(gene)), make("td", "number", shown(gene.module)));
    return Object.assign(row, { onclick: () => chooseGene(gene) });
  }));
  body.onkeydown = (event) => moveInTable(body, event);
  stopAtFirstRow(body);
  const heads = ["gene", ...conditions, conditions.length > 2 ? "verdict of all" : "verdict", "module"];
  byId("heat").replaceChildren(make("thead", "", make("tr", "", ...heads.map((title) => make("th", "", title)))), body);
  byId("more").hidden = listed.length <= rowsShown;
  byId("heat-note").textContent = `${Math.min(rowsShown, listed.length)} of ${counted(listed.length, "gene")} are shown, and “Find genes” looks up any. A cell has the ${quantity}, and a grey one has none.`;
}

function search(query) {
  const rows = query ? matches(genes.map((gene) => [gene.name, gene.label]), query) : null;
  found = rows && new Set(rows);
  for (const [at, node] of figure.node) setFaded(node, found && !found.has(data.drawn[at]));
  const [left, right] = chosenTwo();
  byId("status").textContent = `Left: ${left}. Right: ${right}.${rows ? ` Found: ${rows.length}.` : ""}`;
  byId("suggestions").replaceChildren(...joined((rows ?? []).slice(0, 5).map((row) => geneButton(genes[row]))));
  drawHeatMap();
}

const selectModule = (at) => select(selections.length - modules.length + at);
const [headline, ...more] = notesOn("Finding").join(" ").split(/(?<=\.) /);
document.title = byId("title").textContent = `A comparison of ${conditions.length > 4 ? counted(conditions.length, "condition") : conditions.join(", ")}`;
byId("headline").textContent = headline;
byId("verdict").textContent = more.join(" ");
byId("files").append(...joined(data.files.map((name) => link(name, `./${encoded(name)}`)), " ·"));
byId("warnings").append(...notesOn("Warning").map((text) => make("li", "", text)));
byId("notes").append(...terms(notes.filter(([topic]) => !["Finding", "Genes", "Modules", "Warning"].includes(topic))));
byId("methods").textContent = data.methods;
byId("modules").append(...modules.flatMap((each, at) => (each.verdict === "undecided" ? [] : [
  make("li", "", nameButton(`${each.module}. ${each.label}`, () => selectModule(at)), make("small", "", `${each.verdict}: ${each.moves}; ${counted(each.size, "gene")}, p = ${shown(each.p_value)}`)),
])));
if (!byId("modules").children.length) byId("modules").append(make("li", "", "None is more than chance."));
sortableTable("all-modules", data.modules, selectModule);
showScene(data.scene, data.drawn.map((row) => genes[row].label), (at) => chooseGene(genes[data.drawn[at]]));
afterDetails = () => markChosen(null);
["first", "second"].forEach((id, at) => {
  byId(id).append(...conditions.map((name) => make("option", "", name)));
  byId(id).selectedIndex = at;
  byId(id).onchange = () => compareTwo(id);
});
byId("which").onchange = drawHeatMap;
byId("more").onclick = () => { rowsShown *= 3; drawHeatMap(); };
byId("search").oninput = ({ target }) => { byId("which").selectedIndex = 0; search(target.value.trim()); };
byId("reset").onclick = () => { search(byId("search").value = ""); zoomTo(1); closeDetails(); };
compareTwo();
onRefilled(compareTwo);
