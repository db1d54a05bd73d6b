
// ---- The cards of a gene and of some interactions

const geneButton = (gene) => nameButton(gene.label, () => showGene(gene, "list"));
const ordinary = (count) => count.toLocaleString("en");

function whyNoHit({ kind, hit }) {
  if (hit) return "It is a hit, but its locus counts by a better gene.";
  if (kind === "unmeasured") return data.regulators ? "It was not scored as a regulator." : "It has no measurement in your table.";
  return data.hit_rule ? `It is no hit, which takes ${data.hit_rule}.` : "It is no hit.";
}

function facts(record, skipped) {
  const pairs = Object.entries(record).map(([name, value]) => [name, shown(value)]);
  return make("dl", "", ...terms(pairs.filter(([name, value]) => value && !skipped.includes(name))));
}

// Why a gene is not in the result.
function absence(gene) {
  const [row, left, lost] = ["genes", "left_out", "unmatched"].map((key) => factsIn(key, gene));
  if (row.in_forest) return ["It is in the result, but too far from the roots to be shown here."];
  const prize = left.prize ?? lost.prize;
  const said = ["It is not in the result."];
  if (prize > 0) said.push(`It is a hit, number ${ordinary(1 + hitPrizes.filter((each) => each > prize).length)} of ${ordinary(hitPrizes.length)} by strength.`);
  else if (row.score !== null) said.push(whyNoHit(row));
  if (lost.reason) said.push(lost.reason === "not in the network" ? "The network lacks it, so no forest can hold it." : `It could not be matched to the network: ${lost.reason}.`);
  else if (left.reason) said.push(left.reason);
  else if (row.score === null || gene.rows.genes === undefined) said.push("The network lacks it, so no forest can hold it.");
  else if (row.expressed === false) said.push("It is not among the expressed genes.");
  else if (!row.hit) said.push("Neither the hits that it could join nor its own evidence paid for bringing it in.");
  return said;
}

// The reason for a hit that was left out may have counted its partners already.
function standing(row, reason) {
  const chance = row.by_chance < 0.05 ? "under 0.1" : row.by_chance?.toFixed(row.by_chance < 9.5 ? 1 : 0);
  return [
    row.rank && `It ranks ${ordinary(row.rank)} of all ${counted(data.genes.rows.length, "gene")}.`,
    typeof row.probability === "number" && `Its probability of responding is ${row.probability.toFixed(2)}, or ${row.own_probability.toFixed(2)} by its own measurement alone.`,
    row.degree && !reason?.includes("chance would give") && `It interacts with ${counted(row.linked_hits, "hit")} among ${counted(row.degree, "partner")} in the network; chance would give ${chance}.`,
  ].filter(Boolean);
}

function measurements(gene) {
  const row = factsIn("genes", gene);
  const own = ["nodes", "left_out", "unmatched"].map((key) => factsIn(key, gene).measurement).find((value) => value != null);
  // Among layers, the candidates' effect is in its own layer's units.
  const pairs = [[summary.quantity ?? "effect", own], [row.layer ? `effect in ${row.layer}` : summary.quantity ?? "effect", own == null || row.layer ? row.effect : null], ["p-value", row.p_value], ["adjusted p-value", row.adjusted_p], ["its own change in your table", row.own_change]];
  const known = pairs.filter(([, value]) => value != null);
  return known.length ? [make("dl", "measured", ...terms(known.map(([name, value]) => [name, shown(value)])))] : [];
}

function touchedHits(gene, hits) {
  const unlisted = (factsIn("genes", gene).linked_hits ?? 0) - hits.length;
  const [inside, out] = [hits.filter(({ at }) => at !== undefined), hits.filter(({ at }) => at === undefined)];
  const undrawn = inside.filter(({ at }) => !figure.node.has(at)).length;
  return [
    hits.length && make("h3", "", "The hits that it touches"),
    inside.length && make("p", "touched", ...joined(inside.map(geneButton))),
    undrawn && make("p", "undrawn", `${undrawn} of these ${undrawn === 1 ? "is" : "are"} not in this figure. `, nameButton("Show them all", () => showGene(gene, "all"))),
    out.length && make("p", "touched", "Not in the result: ", ...joined(out.map(geneButton))),
    unlisted > 0 && make("p", "hint", `And ${counted(unlisted, "weaker hit")}, which are too many to list.`),
  ].filter(Boolean);
}

// `from` says where it was chosen. The figure changes only if it lacks the gene, or for "all" its hits.
function showGene(gene, from) {
  const hits = hitsTouching(gene);
  const isInside = gene.at !== undefined;
  const drawable = [gene, ...hits].map(({ at }) => at).filter((at) => at !== undefined);
  Object.assign(state, { gene, edges: null });
  if (from === "all" || !(figure.node.has(gene.at) || ["figure", "address"].includes(from))) openSceneWith(drawable);
  update();
  const own = (partners[gene.at] ?? []).map(([, edge]) => edge).sort((a, b) => strength(b) - strength(a));
  const values = isInside ? factsIn("nodes", gene) : { ...factsIn("loci", gene), ...factsIn("regulators", gene), ...factsIn("left_out", gene) };
  const more = facts(values, [gene.label === gene.name ? "name" : "", "symbol", "tree", "parent", "depth", "consensus", "measurement", "reason", "in_forest"]);
  showDetails(
    gene.label,
    ...measurements(gene),
    make("p", "why", [...(isInside ? [data.reasons[gene.at]] : absence(gene)), ...standing(factsIn("genes", gene), factsIn("left_out", gene).reason)].join(" ")),
    publicPages(gene.label),
    ...touchedHits(gene, hits),
    ...(own.length ? [make("h3", "", "Its interactions within the result"), make("ul", "partners", ...own.map(edgeItem))] : []),
    ...(more.children.length ? [make("h3", "", "Its values"), more] : []),
  );
  if (from !== "table") reveal([gene, ...hits].map(elementOf).find(Boolean));
  remember();
}

// ---- Interactions

const edgeFacts = (edge) => recordOf(data.edges, edge);
const strength = (edge) => edgeFacts(edge).confidence ?? -edgeFacts(edge).cost;

function edgeTitle(edge) {
  const { source, target, sign, directed } = edgeFacts(edge);
  return `${source} ${!directed ? "–" : sign > 0 ? "activates" : sign < 0 ? "inhibits" : "acts on"} ${target}`;
}

function sourceOf(edge) {
  const { networks, databases } = edgeFacts(edge);
  const file = summary.inputs?.network?.path.split(/[\\/]/).pop();
  return `${networks ?? file ?? "your network"}${databases ? `, which has it from ${databases}` : ""}`;
}

function edgeItem(edge) {
  const { confidence, in_forest: isUsed } = edgeFacts(edge);
  const said = [confidence != null && `confidence ${shown(confidence)}`, isUsed && "in the forest", `from ${sourceOf(edge)}`];
  return make("li", "", nameButton(edgeTitle(edge), () => showEdges([edge], true)), " ", make("span", "hint", said.filter(Boolean).join("; ")));
}

// Only a reference of a known form becomes a link, and always to the same two hosts.
function reference(text) {
  const [, pubmed] = text.match(/^pubmed:(\d+)$/) ?? [];
  const [, doi] = text.match(/^(?:doi:|https?:\/\/doi\.org\/)?(10\.\d{4,9}\/\S+)$/i) ?? [];
  if (pubmed) return link(text, `https://pubmed.ncbi.nlm.nih.gov/${pubmed}/`);
  return doi ? link(text, `https://doi.org/${encoded(doi).replaceAll("%2F", "/")}`) : text;
}

const references = (cell) => joined(cell.split("; ").map(reference));

function oneEdge(edge) {
  const row = edgeFacts(edge);
  const runs = row.robustness == null ? "" : `, and so do ${Math.round(100 * row.robustness)}% of the resampled runs`;
  const both = `https://pubmed.ncbi.nlm.nih.gov/?term=${encoded(`${row.source} AND ${row.target}`)}`;
  return [
    make("p", "origin", `It comes from ${sourceOf(edge)}. The forest ${row.in_forest ? `uses it${runs}` : "does not use it"}.`),
    make("p", "references", ...(row.references ? ["References: ", ...references(row.references)] : ["The network gives no references for it. ", link("Search PubMed for both genes", both)])),
    make("p", "", "Its genes: ", ...joined(data.ends[edge].map(geneAt).map(geneButton))),
    facts(row, ["source", "target", "references", "databases", "networks", "in_forest", "consensus"]),
  ];
}

// A line to a complex, or a link between two modules, stands for several.
function showEdges(edges, isRevealed = false) {
  if (!edges.length) return;
  Object.assign(state, { gene: null, edges });
  if (isRevealed) openSceneWith(data.ends[edges[0]]);
  update();
  if (edges.length === 1) showDetails(edgeTitle(edges[0]), ...oneEdge(edges[0]));
  else showDetails(counted(edges.length, "interaction"), make("ul", "partners", ...edges.map(edgeItem)));
  if (isRevealed) reveal(figure.node.get(data.ends[edges[0]][0]));
  remember();
}
