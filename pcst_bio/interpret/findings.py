"""What a study found, in the words that the terminal, the report and a printed result share."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.messages import about, counted, listed
from ..options.study import LEVEL

_MOSTLY, _FEWEST, _STEM = 2 / 3, 3, 3  # of a module's hits; hits; and letters of a symbol
_MOST_NAMED, _ONE_WAY = 5, 4  # genes; and hits that went one way, for each that went the other
_COLUMNS = {
    **{"module": int, "label": "string", "p_value": float, "effect_size": float, "size": int},
    **{"hit_count": int, "up": int, "down": int},
    **dict.fromkeys(("direction", "caution", "hits", "genes", "firm_added"), "string"),
    "label_genes": "Int64",
}


def module_table(
    genes: pd.DataFrame, titles: Mapping[int, tuple[str, int | None]], tests: pd.DataFrame | None
) -> pd.DataFrame:
    """Give each module of `titles` a row. `genes` has the forest's: `name`, `shown` name, `module`,
    `prize`, `direction`, `locus` or None, and whether it `is_symbol` and `firm`."""
    rows, members = [], defaultdict[int, list[Any]](list)
    for gene in genes.sort_values(["prize", "shown"], ascending=[False, True]).to_dict("records"):
        members[gene["module"]].append(gene)
    results = np.full((len(titles), 2), np.nan) if tests is None else tests.to_numpy()
    for number, (label, held) in titles.items():
        own = members[number]
        hits = [gene for gene in own if gene["prize"] > 0]
        firm = [gene for gene in own if gene["prize"] <= 0 and gene["firm"]]
        up, down = (sum(hit["direction"] == way for hit in hits) for way in (1, -1))
        way = "up" if up >= _ONE_WAY * down else "down" if down >= _ONE_WAY * up else "mixed"
        counts = len(own), len(hits), up, down, way if up + down else None
        names = (", ".join(gene["name"] for gene in each) or None for each in (hits, own, firm))
        rows.append((number, label, *results[number - 1], *counts, _caution(hits), *names, held))
    return pd.DataFrame(rows, columns=[*_COLUMNS]).astype(_COLUMNS)  # type: ignore[arg-type]


def _caution(hits: list[Any]) -> str | None:
    """Tell whether the hits may owe their closeness to one cause that is no pathway."""
    least = max(_FEWEST, _MOSTLY * len(hits))
    stems = Counter(hit["shown"][:_STEM].upper() for hit in hits if hit["is_symbol"])
    loci = Counter(hit["locus"] for hit in hits if hit["locus"] is not None)
    said = [f"one gene family ({stem}...)" for stem, count in stems.items() if count >= least]
    said += ["one locus" for count in loci.values() if count >= least]
    return " and ".join(said) or None


def passing(modules: pd.DataFrame) -> pd.DataFrame:
    return modules[modules["p_value"] <= LEVEL]


def headline(summary: Mapping[str, Any], modules: pd.DataFrame | None) -> list[str]:
    """Say what was found, and how large the forest is. The first sentence is the verdict."""
    metrics, sizes = summary.get("figures", {}), summary["sizes"]
    if not sizes["nodes"]:
        return ["The result is empty.", "No gene's prize paid for bringing it in."]
    size = f"The result has {counted(sizes['nodes'], 'node')} in {counted(sizes['trees'], 'tree')}."
    if not metrics:
        return [size]
    if "pull_down" in summary and modules is not None:
        return _of_pull_down(summary["pull_down"], modules)
    (verdict, *more), hit = _verdict(summary, modules), "hit"
    if stand_ins := metrics.get("stand_ins"):
        stood, hit = f"the best {counted(stand_ins, 'gene')} stand in for hits", "stand-in"
        verdict = f"No gene of the network is significant by itself, so {stood}. {verdict}"
    if sizes["matched_names"]:
        hits = f"{metrics['hits']:,} of {counted(sizes['matched_names'], hit)}"
        hits += f", which lie in {sizes['loci']:,} loci" if "loci" in sizes else ""
        others = counted(sizes["nodes"] - metrics["hits"], "other gene")
        size = f"The forest holds {hits}, and {others}."
    return [verdict, *more, size]


def _of_pull_down(found: Mapping[str, Any], modules: pd.DataFrame) -> list[str]:
    baits, (known, new, lacking) = found["baits"], found["partners"].values()
    who = listed(baits) if len(baits) <= _MOST_NAMED else counted(len(baits), "bait")
    pairs = f", in {known + new + lacking:,} pairs" * (len(baits) > 1)
    kinds = [counted(known, "known partner"), counted(new, "new one")]
    kinds += [f"{lacking:,} that the network cannot judge"] * bool(lacking)
    groups = f"Known interactions join some into {counted(found['complexes'], 'group')}"
    if modules["p_value"].notna().any():
        groups += f", of which {len(passing(modules)) or 'none'} passed the test against chance"
    return [
        f"{who} pulled down {counted(found['preys'], 'protein')}{pairs}: {listed(kinds)}.",
        f"{groups}." if found["complexes"] else "The network knows no interaction among them.",
        "A prey may be held by the bait itself or by another prey; a pull-down cannot tell which.",
    ]


def _verdict(summary: Mapping[str, Any], modules: pd.DataFrame | None) -> list[str]:
    """Say whether any module is more than chance, and what the hits were compared with."""
    metrics, most = summary["figures"], summary["settings"].get("shuffles") or 0
    if (p := metrics.get("p_value")) is None:
        return ["This result was not tested against chance."]
    if modules is None:  # It is from before version 0.3.0.
        return [f"The whole result has p = {p:.2g}. Run the study again to test its modules."]
    if metrics.get("needs_places"):
        return [
            "No module can be called more than chance without the genes' places.",
            "Neighbours on the genome seem to share their signal in this table, as in a GWAS.",
        ]
    count, rivals = len(passing(modules)), summary["compared_with"]
    test = _test(metrics)
    if count:
        verb, whose = ("is", "its") if count == 1 else ("are", "their")
        found = f"{counted(count, 'module')} {verb} more than chance ({test})"
        return [f"{found}: {whose} hits are closer together than {rivals}."]
    if 1 / (most + 1) > LEVEL:
        return [f"No module can pass with so few shuffles, since that takes 19 ({test})."]
    advice = "The forest may be chance, so no gene is recommended on the network's word."
    if p <= LEVEL:
        return [
            f"No module passes, although some hits are closer together ({test}) than {rivals}.",
            "A larger forest may bring enough of them into one module.",
        ]
    return [f"No module passes ({test}): the hits are not clearly closer than {rivals}.", advice]


def first_of(names: str) -> str:
    """Shorten a cell that lists genes."""
    parts = names.split(", ")
    rest = len(parts) - _MOST_NAMED
    return listed(parts if rest < 2 else [*parts[:_MOST_NAMED], f"{rest} more"])


def module_facts(row: Mapping[Any, Any]) -> str:
    """Give a module's hits, their direction and its test, in a few words."""
    ways = [f"{row[way]} {way}" for way in ("up", "down") if row[way]]
    hits = counted(row["hit_count"], "hit") + f" ({', '.join(ways)})" * bool(ways)
    caution = f"; mostly {row['caution']}" if isinstance(row["caution"], str) else ""
    held = "" if pd.isna(row["label_genes"]) else f" ({row['label_genes']} in that set)"
    return f"{hits} among {counted(row['size'], 'gene')}{held}, {_test(row)}{caution}"


def _test(row: Mapping[Any, Any]) -> str:
    return f"p = {row['p_value']:.2g}, effect size {about(row['effect_size'])}"


def module_lines(modules: pd.DataFrame) -> list[str]:
    """Describe the modules that pass, and count the others."""
    lines = []
    for row in passing(modules).to_dict("records"):
        added = row["firm_added"]
        firm = f". It firmly adds {first_of(added)}" if isinstance(added, str) else ""
        lines.append(f"{row['module']}. {row['label']}: {module_facts(row)}{firm}")
    if lines and (rest := modules["size"][len(lines) :].sum()):
        lines.append(f"the rest of the forest ({counted(int(rest), 'gene')}) is unsupported")
    return lines
