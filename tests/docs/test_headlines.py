"""The README's headline figures are those of the results pages: each phrase is built from its page, and looked up."""

import re
from pathlib import Path

import pytest

import moops as mo

ROOT = Path(__file__).parents[2]


def read(path):
    return (ROOT / path).read_text("utf-8")


def unwrapped(text):
    return " ".join(text.split())


def rows(page):
    """The cells of each row of a results page's tables."""
    lines = read(f"docs/results/{page}.md").splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines if line.startswith("|")]


def speed():
    ratio = {(row[0], row[1]): row[4].strip("*") for row in rows("performance") if len(row) == 6}
    slower = 1 / float(ratio["`moead-de`", "pygmo's `moead`"])
    return (
        f"`nsga2` is {ratio['`nsga2`, NumPy function', 'genoxide']} times as fast as that of genoxide, "
        f"the fastest rival, {ratio['`nsga2`', 'pygmo']} times pygmo's and {ratio['`nsga2`', 'pymoo']} times pymoo's. "
        f"The steady-state `moead-de` takes {slower:.1f} times as long as pygmo's"
    )


def first_run():
    seconds = [float(row[1].removesuffix(" s")) for row in rows("performance") if len(row) == 5 and row[0][0] == "`"]
    return f"{min(seconds):g} to {max(seconds):g} seconds"


def default():
    _header, _rule, *table = rows("default")
    gaps = [0 if row[5] == "They have 0" else float(row[5].removesuffix("%")) for row in table]
    return (
        f"on {sum(gap >= 0 for gap in gaps)} of {len(gaps)} problems that it was not tuned on, "
        f"and is at worst {-min(gaps):.2f}% behind"
    )


def reproduced():
    summary = r"(\d+) claims: (\d+) reproduced, (\d+) better, (\d+) not reproduced, (\d+) not comparable"
    total, same, better, worse, unlike = re.search(summary, read("docs/results/reproduction.md")).groups()
    return f"Of {total}, {same} reproduce, {better} come out better, {worse} do not, and {unlike} cannot be compared"


def contents():
    operators = read("docs/reference/operators.md").count("\n*role: ")
    return f"**{len(mo.recipe_names())} recipes** from over {(operators - 1) // 10 * 10} operators"


HEADLINES = [speed, first_run, default, reproduced, contents]


@pytest.mark.parametrize("headline", HEADLINES)
def test_the_readme_quotes_the_results(headline):
    assert headline() in unwrapped(read("README.md"))


def test_the_readme_has_no_figure_that_goes_unchecked():
    rest = unwrapped(read("README.md").split("## What you get")[1].split("## Manual")[0])
    for headline in HEADLINES:
        rest = rest.replace(headline(), "")
    assert not re.findall(r"\b\d\S*", rest)


def test_the_summary_of_the_default_agrees_with_its_table():
    assert default() in unwrapped(read("docs/results/default.md"))
