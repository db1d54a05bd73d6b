
// ---- Every gene that the study knows of, in the result or not

const { summary, labels } = data;
const names = column(data.nodes, "name").map(String);
const moduleOf = column(data.nodes, "module");
// By node: its partners within the result, each with their interaction.
const partners = names.map(() => []);
data.ends.forEach((pair, edge) => pair.forEach((at, side) => partners[at].push([pair[1 - side], edge])));

// By name: its label, its place among the nodes, and its row in each table that has one.
const genes = new Map(names.map((name, at) => [name, { name, label: labels[at], at, rows: {} }]));
for (const key of ["nodes", "genes", "left_out", "unmatched", "unexplained", "regulators", "loci"].filter((each) => data[each])) {
  const symbols = column(data[key], "symbol");
  column(data[key], "name").forEach((cell, row) => {
    if (cell === null) return;
    const name = String(cell);
    if (!genes.has(name)) genes.set(name, { name, label: symbols[row] ?? name, rows: {} });
    genes.get(name).rows[key] ??= row;
  });
}
// Where two nodes share a name, the place tells them apart.
const geneAt = (at) => (genes.get(names[at]).at === at ? genes.get(names[at]) : { name: names[at], label: labels[at], at, rows: { nodes: at } });

const factsIn = (key, gene) => recordOf(data[key], gene.rows[key]);
const hitPrizes = ["nodes", "left_out", "unmatched"].flatMap((key) => (data[key] ? column(data[key], "prize") : [])).filter((prize) => prize > 0);

// The hits that it touches, from the strongest. A name may itself hold a comma.
function hitsTouching(gene) {
  if (gene.rows.genes === undefined) {
    return [...new Set((partners[gene.at] ?? []).map(([at]) => at))].map(geneAt).filter((each) => factsIn("nodes", each).prize > 0);
  }
  const found = [];
  let parts = [];
  for (const part of factsIn("genes", gene).hits?.split(", ") ?? []) {
    parts.push(part);
    if (!genes.has(parts.join(", "))) continue;
    found.push(genes.get(parts.join(", ")));
    parts = [];
  }
  return found;
}

// The other ids of a node are searched, but not the columns that name other things.
const isSearched = data.nodes.columns.map((name) => !/^(role|parent|layers|networks|leading_targets.*)$/.test(name));
const inResult = data.nodes.rows.map((row, at) => [names[at], labels[at], ...row.filter((v, i) => typeof v === "string" && isSearched[i])]);
const outside = [...genes.values()].filter((gene) => gene.at === undefined);
const searched = [...inResult, ...outside.map(({ name, label }) => [name, label])];
const geneFound = (at) => (at < names.length ? geneAt(at) : outside[at - names.length]);
