"""Each caller's messages name its own arguments."""

import re

import pytest

import pcst_bio as pb
from pcst_bio.base.messages import as_given, called_from, flag

from .. import interface
from ..example import NETWORK, ROOT, TABLE


def test_python_sees_no_flag():
    with pytest.warns(pb.InputWarning) as caught:
        batch = pb.find_subnetworks(NETWORK, {"a": TABLE, "b": ["x", "y"]}, robustness=0, noise=1)
    said = [*batch.results["a"].notes, *batch.failures.values(), *(str(w.message) for w in caught)]
    assert batch.failures and not [text for text in said if re.search(r"(^|[ (])--\w", text)]


@pytest.mark.parametrize("name", ["run --top 5 up.tsv", "a --signed b/(--top) c.tsv"])
def test_a_path_with_a_flag_inside_stays_as_it_is(name, tmp_path):
    path = tmp_path / name
    with pytest.raises(pb.InputError, match=re.escape(f"cannot read {path}:")):
        pb.read_network(path)


@pytest.mark.parametrize(
    ("who", "said"),
    [
        ("shell", "--max-p, --size N, --hub-penalty degree, --no-directed or --signed --lam 0"),
        (
            "Python",
            '`max_p`, `size=N`, `hub_penalty="degree"`, `directed=False` or `signed=True, lam=0`',
        ),
        (
            "R",
            '`max_p`, `size=N`, `hub_penalty="degree"`, `directed=FALSE` or `signed=TRUE, lam=0`',
        ),
    ],
)
def test_an_option_is_named_as_the_caller_gives_it(who, said):
    with called_from(who):
        first = f"{flag.max_p}, {flag.size:N}, {flag.hub_penalty:degree}, {flag.directed:False}"
        assert f"{first} or {as_given(signed=True, lam=0)}" == said


def test_every_option_that_a_message_names_exists_and_takes_its_value():
    flags = {each.dest: each for _, actions in interface.commands() for each in actions}
    code = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("pcst_bio/**/*.py"))
    for name, value in re.findall(r"\{flag\.(\w+)(?::(\w+)|[:}])", code):
        assert not value or not flags[name].choices or value in flags[name].choices
        assert not value or (flags[name].nargs == 0) == (value in ("True", "False")), name
