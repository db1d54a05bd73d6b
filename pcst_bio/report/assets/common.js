"use strict";
// What both pages use. Users' text is only ever added as text nodes, or encoded into an address
// that begins with our own words. It never becomes markup or a selector.

const byId = (id) => document.getElementById(id);
// A code that turns the direction of writing would mirror the names and numbers after it.
const unturned = (_, value) => (typeof value === "string" ? value.replace(/[\u202a-\u202e\u2066-\u2069]/g, "\ufffd") : value);
const data = JSON.parse(byId("data").textContent, unturned);
const COLUMN_LABELS = new Map([["log2_fold_change", "log2 FC"], ["measurement", data.summary?.quantity]]);
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
// A comma stays on the line of its item.
const joined = (items, mark = ",") => items.flatMap((item, at) => [make("span", "item", item, at + 1 < items.length ? mark : ""), " "]);

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function shown(value) {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return String(value);
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return String(Math.round(value));
  return Math.abs(value) < 1e-3 ? value.toExponential(1) : String(Number(value.toPrecision(3)));
}

function column(table, name) {
  const at = table.columns.indexOf(name);
  return table.rows.map((row) => row[at] ?? null);
}

function recordOf(table, row) {
  return row === undefined ? {} : Object.fromEntries(table.columns.map((name, at) => [name, table.rows[row][at]]));
}

const recordsOf = (table) => table?.rows.map((_, at) => recordOf(table, at)) ?? [];

function terms(pairs) {
  return pairs.flatMap(([term, text]) => [make("dt", "", term), make("dd", "", ...[text].flat())]);
}

function nameButton(text, onClick) {
  return Object.assign(make("button", "name", ...[text].flat()), { onclick: onClick });
}

// After Back, a browser refills the controls once the script has run, and fires none of their events.
function onRefilled(redraw) {
  addEventListener("pageshow", ({ persisted }) => persisted || redraw());
}

// ---- Links

// Half of a surrogate pair would make encodeURIComponent throw.
const encoded = (text) => encodeURIComponent(String(text).replace(/\p{Cs}/gu, ""));

function link(text, href) {
  return Object.assign(make("a", "", text), { href, target: "_blank", rel: "noopener noreferrer" });
}

function publicPages(name) {
  const query = encoded(name);
  return make("p", "", "Look it up: ", ...joined([
    link("NCBI Gene", `https://www.ncbi.nlm.nih.gov/gene/?term=${query}`),
    link("UniProt", `https://www.uniprot.org/uniprotkb?query=${query}`),
    link("PubMed", `https://pubmed.ncbi.nlm.nih.gov/?term=${query}`),
  ], " ·"));
}

// ---- The card of details

let beforeDetails = null;
let afterDetails = () => {};

let lastUsed = null;
for (const kind of ["click", "keydown"]) {
  document.querySelector("main").addEventListener(kind, ({ target }) => { lastUsed = target; }, true);
}

// The page narrows beside the card. What was just used keeps its height on the screen.
function setDetailed(isOpen) {
  const height = () => lastUsed?.getBoundingClientRect().top ?? 0;
  const before = height();
  byId("details").hidden = !isOpen;
  document.body.classList.toggle("detailed", isOpen);
  if (before >= 0 && before < innerHeight) scrollBy(0, height() - before);
}

// Scroll only if an element is off the screen, under a bar of this `top` height, or under a phone's card.
function keepInSight(element, top = 0) {
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
  const [box, card] = [element, byId("details")].map((each) => each.getBoundingClientRect());
  const bottom = card.height && card.left < box.right ? card.top : innerHeight;
  if (box.top < top + 8 || box.bottom > bottom - 48) scrollBy(0, box.top - Math.max(top + 8, (top + bottom - box.height) / 2));
}

function showDetails(title, ...parts) {
  const card = byId("details");
  if (!card.contains(document.activeElement)) beforeDetails = document.activeElement;
  const close = Object.assign(make("button", "close", "Close"), { onclick: closeDetails });
  card.replaceChildren(close, Object.assign(make("h2", "", title), { id: "details-title" }), ...parts);
  setDetailed(true);
  card.scrollTop = 0;
  if (beforeDetails !== byId("search")) card.focus({ preventScroll: true });
}

function closeDetails() {
  if (byId("details").contains(document.activeElement)) beforeDetails?.focus({ preventScroll: true });
  setDetailed(false);
  afterDetails();
}

document.addEventListener("keydown", ({ key }) => key === "Escape" && closeDetails());

// ---- Tables

const ROWS_AT_FIRST = 100;
const LONG_CELL = 28; // letters, from which a cell wraps

// With its own filter. `order` lists the columns, and `cells` makes those of some names.
function sortableTable(id, { columns, rows }, onPick, { order = [...columns.keys()], cells = new Map() } = {}) {
  const kinds = columns.map((_, at) => (rows.some((r) => typeof r[at] === "number") ? "number" : ""));
  const [body, count, sorted] = [make("tbody"), make("span", "hint"), [...rows.keys()]];
  const title = byId(id).closest("section").querySelector("h2").textContent;
  const filter = Object.assign(make("input"), { type: "search", id: `${id}-filter`, placeholder: "Filter this table", ariaLabel: `Filter: ${title}` });
  const more = make("button", "", "Show more");
  let [limit, texts] = [ROWS_AT_FIRST, null];

  function lineOf(index) {
    const line = make("tr", "", ...order.map((at) => {
      const text = shown(rows[index][at]);
      return make("td", text.length > LONG_CELL ? "long" : kinds[at], ...(text && cells.get(columns[at])?.(text) || [text]));
    }));
    line.onclick = ({ target }) => {
      if (target.closest("a")) return;
      for (const other of body.rows) other.classList.toggle("chosen", other === line);
      onPick(index);
      if (byId("details").getBoundingClientRect().left === 0 && !byId("details").hidden) keepInSight(line.firstChild);
    };
    return line;
  }

  function draw() {
    const words = lower(filter.value).split(/\s+/).filter(Boolean);
    if (words.length) texts ??= rows.map((row) => lower(row.map(shown).join("\n")));
    const found = sorted.filter((index) => words.every((word) => texts[index].includes(word)));
    body.replaceChildren(...found.slice(0, limit).map(lineOf));
    count.textContent = `${found.length > limit ? `The first ${limit} of ` : ""}${counted(found.length, "row")}${words.length ? ` of ${rows.length}` : ""}`;
    more.hidden = found.length <= limit;
    stopAtFirstRow(body);
  }

  const heads = order.map((at) => {
    const head = make("th", kinds[at], make("button", "", COLUMN_LABELS.get(columns[at]) ?? columns[at]));
    head.onclick = () => {
      const rising = head.ariaSort ? head.ariaSort === "descending" : !kinds[at];
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", rising ? "ascending" : "descending");
      sorted.sort((a, b) => compare(rows[a][at], rows[b][at], rising) || a - b);
      draw();
    };
    return head;
  });
  filter.oninput = draw;
  more.onclick = () => { limit *= 5; draw(); };
  body.onkeydown = (event) => moveInTable(body, event);
  byId(id).parentNode.before(make("div", "tools", filter, count, more));
  byId(id).append(make("thead", "", make("tr", "", ...heads)), body);
  (heads[order.indexOf(columns.indexOf("prize"))]?.onclick ?? draw)();
  onRefilled(() => filter.value && draw());
}

// A table is one stop for the Tab key, and the arrow keys move within it.
function moveInTable(body, event) {
  if (event.key === "Enter" && event.target.matches("tr")) {
    event.preventDefault();
    event.target.click();
  }
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const rows = [...body.rows];
  event.preventDefault();
  rows[rows.indexOf(event.target.closest("tr")) + step]?.focus();
}

function stopAtFirstRow(body) {
  [...body.rows].forEach((row, at) => { row.tabIndex = at ? -1 : 0; });
}

const collator = new Intl.Collator("en", { numeric: true });

function compare(one, two, rising) {
  if (one === null || two === null) return (one === null) - (two === null);
  const number = (value) => (value === "inf" ? Infinity : value === "-inf" ? -Infinity : value);
  const [a, b] = [number(one), number(two)];
  const order = typeof a === "string" ? collator.compare(a, b) : (a > b) - (a < b);
  return rising ? order : -order;
}

// ---- Searching. A row of `texts` has a gene's name, its label, and then whatever else is searched.

const lower = (text) => text.toLowerCase();
const rowsWith = (texts, test) => [...texts.keys()].filter((at) => texts[at].some(test));

// The places of the rows that `word` names in full, in the closest way that any row has.
function named(texts, word) {
  const isLike = (text) => lower(text) === lower(word);
  const tests = [(text, at) => at < 2 && text === word, (text, at) => at < 2 && isLike(text), isLike];
  return tests.map((test) => rowsWith(texts, test)).find((rows) => rows.length) ?? [];
}

// The places of the rows that the whole query finds, or else any of its words. A full name wins over a part of one.
function matches(texts, query) {
  const finding = (word) => {
    const exact = named(texts, word);
    return exact.length ? exact : rowsWith(texts, (text) => lower(text).includes(lower(word)));
  };
  const whole = finding(query);
  return whole.length ? whole : [...new Set(query.split(/[\s,;]+/).filter(Boolean).flatMap(finding))];
}
