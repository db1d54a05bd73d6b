"""The one table reader: an ordinary file reads like a clean one, and an odd one says why."""

import bz2
import datetime
import gzip
import io
import lzma
import zipfile

import numpy as np
import openpyxl
import pytest

import pcst_bio as pb
from pcst_bio.read import source as text
from pcst_bio.read import unpacking as container
from pcst_bio.read.layout import find_layout
from pcst_bio.read.source import Source
from pcst_bio.read.table import read_table

CLEAN = "gene\tnote\tlogFC\tFDR\nNA\ta b\t-1.5\t0.001\n007\tc\t2.25\t1e-10\nTP53\td\t3.5\t0.5\n"
PRIZES = {"007": 2.25, "NA": 1.5}
ROWS = [line.split("\t") for line in CLEAN.splitlines()]


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def joined(separator, rows=ROWS, quote=""):
    return "".join(separator.join(f"{quote}{c}{quote}" for c in row) + "\n" for row in rows)


ORDINARY = {
    "commas": joined(","),
    "quoted": joined(",", quote='"'),
    "quoted, spaced": joined(", ", quote='"'),
    "quoted spaces": joined(" ", quote='"'),
    "aligned": joined("   ").replace("a b", "ab"),
    "bars": joined("|"),
    "decimal commas": joined(";").replace(".", ","),
    "decimal commas, tabs": CLEAN.replace(".", ","),
    "decimal commas, spaces": joined(" ").replace("a b", "ab").replace(".", ","),
    "typeset minus": CLEAN.replace("-1.5", "\N{MINUS SIGN}1.5"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r").rstrip(),
    "titles": "Table S1, with results\n\nExported\t2024\n" + CLEAN,
    "padded title": "Table S1\t\t\t\n\t\t\t\n" + CLEAN + "\t\t\t\n",
    "comments": "# by edgeR\n" + CLEAN.replace("007", "\n#x\ty\t9\t0\n  \n007"),
    "commented header": "A title\n#" + CLEAN,
    "header case": CLEAN.replace("gene\tnote\tlogFC\tFDR", "GENE \tNote\tLog FC\tfdr"),
    "short header": CLEAN.removeprefix("gene\t"),
    "unnamed column": CLEAN.removeprefix("gene"),
    "row numbers": joined(",", [[number or "", *row] for number, row in enumerate(ROWS)]),
    "reversed": joined("\t", [row[::-1] for row in ROWS]),
    "trailing separator": CLEAN.replace("\n", "\t\n"),
    "stray quotes": CLEAN.replace("a b", '"a b').replace("\tc", '\tc"'),
    "line break in a cell": CLEAN.replace("a b", '"a\nb"'),
    "totals": CLEAN + "Total\t\t4.25\t0.01\n",
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, unmarked": CLEAN.encode("utf-16-le"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(README="Read me", table=CLEAN),
    "xlsx": workbook(Notes=[["By edgeR"]], DE=[ROWS[0], ["NA", "", -1.5, 0.001], *ROWS[2:]]),
}


@pytest.fixture
def read(tmp_path):
    def read(content, part="", **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return pb.read_prizes(tmp_path / "file" / part, **options).to_dict()

    return read


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_files_read_like_a_clean_one(form, read):
    assert read(ORDINARY[form]) == PRIZES


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_row_or_line_number_is_lost_between_chunks(end, encoding, read, monkeypatch):
    for module in (container, text):
        monkeypatch.setattr(module, "BLOCK", 997)
    prizes = {f"gé{row}": row + 0.5 for row in range(2000)}
    lines = ["name\tprize", *(f"{name}\t{prize}" for name, prize in prizes.items())]
    lines[700:700] = ["", "# a comment"]
    assert read(end.join(lines).encode(encoding)) == prizes
    with pytest.raises(pb.InputError, match="line 2004: column 'prize' holds 'x'"):
        read(end.join([*lines, "last\tx"]).encode(encoding))


@pytest.mark.parametrize("top", ["", "sep=,\n", "My screen,\n,\n", "My screen,\nSecond try,\n"])
@pytest.mark.parametrize(
    "table",
    [
        "gene,count 7157,3 4193,2",
        "count,gene 3,TP53 2,MDM2",
        "Probe,Effect TP53,2.5 MDM2,1.5",
        "gene,way TP53,up MDM2,down",
    ],
)
def test_a_padded_title_is_not_the_header_of_two_columns(top, table, tmp_path):
    (tmp_path / "t.csv").write_text(top + table.replace(" ", "\n"))
    layout = find_layout(Source(tmp_path / "t.csv"))
    assert [layout.header, *layout.sample] == [row.split(",") for row in table.split()]


@pytest.mark.parametrize("header", ["gene,", "Probe,", ",Effect"])
def test_a_header_of_two_columns_may_lack_a_title(header, tmp_path):
    (tmp_path / "t.csv").write_text(f"{header}\nTP53,2.5\nMDM2,1.5\n")
    layout = find_layout(Source(tmp_path / "t.csv"))
    assert (layout.header, layout.cells(0)) == (header.split(","), ["TP53", "MDM2"])


def test_code_pages(read):
    with pytest.warns(pb.InputWarning, match="read as cp1252"):
        assert "Né" in read(CLEAN.replace("NA", "Né").encode("cp1252"))
    chinese = CLEAN.replace("NA", "基因").encode("gbk")
    with pytest.raises(pb.InputError, match=r"encoding=.gbk"):
        read(chinese)
    assert "基因" in read(chinese, encoding="gbk")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "file is empty"),
        (CLEAN.partition("\n")[0], "line 1: there are no rows below"),
        (CLEAN[:-5], "line 4: 3 columns, but the table has 4; is the file cut short"),
        (CLEAN.replace("2.25", "2,250"), "line 3: .*decimals or thousands"),
        ("name;prize\nA;1,234\nB;12\n", "line 2: .*decimals or thousands"),
        (CLEAN.replace("2.25", "#DIV/0!"), "line 3: column 'logFC' holds '#DIV/0!'"),
        ("A\tc. 0.25\nB\t0.5\nC\t2\n", "line 1: column 2 holds 'c. 0.25'"),
        (CLEAN.replace("0.5", "5"), "line 4: .*a p-value is from 0 to 1"),
        (CLEAN.replace("note", "logFC"), "line 1: columns '2', '3' are all called"),
        (CLEAN.replace("c\t", "\0\t"), "line 3: a NUL byte"),
        ("log2 fold change (MLE): a vs b\nDataFrame with 9 rows\n", "line 1: .*write.csv"),
        ("# A tibble: 2 x 2\n  gene prize\n1 A 2\n", "line 1: .* as it is printed"),
        ("<!DOCTYPE html>\n<html>", "a web page"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "a saved R workspace"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged or incomplete"),
        (zipped(table=CLEAN)[:-9], "damaged or incomplete"),
        (zipped(**{"xl/workbook.xml": "x"}), "damaged workbook"),
        (zipped(one=CLEAN, two=CLEAN), "holds the files 'one', 'two'"),
        ("a\tb\t0.5\nb\tc\t0.5\n", "arguments swapped"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_odd_files_name_the_cause(content, message, read):
    with pytest.raises(pb.InputError, match=message):
        read(content)


def test_a_sheet_or_member_by_name(read):
    assert read(zipped(one="A\n", two=CLEAN), "two") == PRIZES
    book = workbook(up=[["A"], [datetime.datetime(2024, 9, 7)]], down=ROWS)
    assert read(book, "down") == PRIZES
    with pytest.warns(pb.InputWarning, match="'2024-09-07' among its names"):
        read(book, "up")


def test_limits(read, monkeypatch):
    with pytest.raises(pb.InputError, match="a line beyond the limit of 16 MB"):
        read("gene\n" + "A" * (text.LONGEST_LINE + 1))
    with pytest.raises(pb.InputError, match="unpacks to more than 64 MB"):
        read(gzip.compress((b"A" * 999 + b"\n") * 1000) * 100)
    monkeypatch.setattr(container, "MOST_BYTES", 10)
    with pytest.raises(pb.InputError, match="larger than the limit"):
        read(CLEAN)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
@pytest.mark.parametrize(("reader", "kind"), [("read_prizes", "Series"), ("read_network", "Graph")])
def test_damaged_files_give_a_result_or_our_own_error(reader, kind, tmp_path):
    rng, path, outcomes = np.random.default_rng(0), tmp_path / "file", set()
    samples = [form.encode() if isinstance(form, str) else form for form in ORDINARY.values()]
    samples += [b"a b 0.5 U\nb c 0.25 D\n", b"a pp b c\nd\n", b"from,to,cost\na,b,1\nb,c,2\n"]
    for sample in samples * 20:
        data = bytearray(sample)
        for at in rng.integers(len(data), size=3):
            data[at : at + rng.integers(4)] = bytes(
                rng.choice(list(b'\t\n ,;"#1a\xe9'), 1).tolist()
            )
        path.write_bytes(data)
        try:
            outcomes.add(type(getattr(pb, reader)(path)).__name__)
        except pb.InputError:
            outcomes.add("refused")
    assert outcomes == {kind, "refused"}


def test_a_large_file_is_read_whole(tmp_path):
    names = [f"9606.ENSP{row % 65_537:011}" for row in range(800_000)]
    (tmp_path / "big").write_text("".join(f"{name}\t{len(name)}\n" for name in names))
    source = Source(tmp_path / "big")
    assert read_table(source, find_layout(source)).columns[0].tolist() == names


@pytest.mark.parametrize(("at", "spoilt"), [(6, b"\xff"), (46, b"\xf5")])
def test_an_archive_with_a_damaged_directory(at, spoilt, tmp_path):
    """Its version, or its member's name, which is marked as UTF-8."""
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("é.tsv", "A\tB\n")
    data = (tmp_path / "a.zip").read_bytes()
    at += data.index(b"PK\x01\x02")
    (tmp_path / "a.zip").write_bytes(data[:at] + spoilt + data[at + 1 :])
    with pytest.raises(pb.InputError, match="damaged or incomplete"):
        pb.read_network(tmp_path / "a.zip")
