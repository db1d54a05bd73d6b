"""Valid tables that few tools write."""

import csv
import io
import tarfile

import numpy as np
import pytest

import pcst_bio as pb

from ..example import as_stated


@pytest.mark.parametrize("separator", ",;")
def test_line_breaks_in_cells_of_a_csv_file(file, separator):
    notes = ["plain", f"first\nsecond{separator} 5{separator} third", 'a "b"\nc', "", "x\n\ny"]
    rows = [[f"G{n}", n + 1, notes[n] if n < 5 else "none"] for n in range(12)]
    writer = csv.writer(text := io.StringIO(), delimiter=separator, lineterminator="\n")
    writer.writerows([["gene", "prize", "a note\nby hand"], *rows])
    assert pb.read_prizes(file(text.getvalue())).to_dict() == {row[0]: row[1] for row in rows}


def test_a_conserved_marker_changes_one_way(file):
    titles = [
        f"{c}_{t}" for c in "ab" for t in ("p_val", "avg_log2FC", "pct.1", "pct.2", "p_val_adj")
    ]
    lines = [",".join(["gene", *titles, "max_pval", "minimump_p_val"])]
    for gene, one, two, p in (("UP", 2, 3, 1e-9), ("TORN", 2, -3, 1e-9), ("FLAT", 0.1, 0.1, 0.9)):
        lines.append(f"{gene},{p},{one},0.5,0.1,{p},{p},{two},0.5,0.1,{p},{p},{p}")
    assert pb.read_prizes(file("\n".join(lines))).to_dict() == {"UP": 2}


def test_changes_beside_prizes_become_log2(file):
    forest = as_stated(
        file("a,b\nA,B\n", "net"), file("gene,prize,log10FC\nA,5,1\nB,5,-2\n"), omega=2
    )
    assert sorted(forest.nodes["log2_fold_change"]) == pytest.approx(np.log2([0.01, 10]))


def test_partek_with_only_the_logarithm(file):
    titles = "Gene name,P-value (a vs b),FDR step up (a vs b),Log2(Ratio) (a vs b)"
    text = f"{titles}\nA,0.001,0.01,-2\nB,0.002,0.5,3\nC,0.9,0.9,0.1\n"
    assert pb.read_prizes(file(text)).to_dict() == {"A": 2}


def test_a_tar_archive_is_named(file, tmp_path):
    with tarfile.open(packed := tmp_path / "results.tar.gz", "w:gz") as archive:
        archive.add(file("gene,prize\nA,1\n"), "results.csv")
    with pytest.raises(pb.InputError, match="unpack it first"):
        pb.read_prizes(packed)


def test_prizes_without_names_are_no_list_of_genes():
    with pytest.raises(pb.InputError, match=r"holds 5\.5"):
        pb.read_prizes(np.array([5.5, 0, 5, 0]))
