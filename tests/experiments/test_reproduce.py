from pathlib import Path

import moocore
import numpy as np
import pytest
from typer.testing import CliRunner

import moops as mo
from moops._cli import app
from moops._experiments.reproduction import findings, page, verdicts
from moops._experiments.reproduction.fronts import feet, yardstick
from moops._scoring.measures import measure


def recipe(folder, name="mine", claims='{ indicator = "hypervolume", value = 0.9 }, { indicator = "gd", value = 50 }'):
    path = folder / f"{name}.toml"
    protocol = 'problem = "zdt1"\niterations = 3\nruns = 3\nparameters = { size = 8 }'
    path.write_text(f'format = 2\ntitle = "A | <b>"\nextends = "nsga2"\nclaims = [{claims}]\n[protocol]\n{protocol}')
    return str(path)


def command(*arguments):
    return CliRunner().invoke(app, ["reproduce", "--workers", "1", *arguments], catch_exceptions=False).output


@pytest.mark.parametrize(
    ("indicator", "spread", "ours", "expected"),
    [
        ("hypervolume", None, 0.991, "reproduced"),
        ("hypervolume", None, 0.989, "not reproduced"),
        ("hypervolume", None, 1.011, "better"),
        ("gd", None, 1.011, "not reproduced"),
        ("gd", 0.5, 1.29, "reproduced"),
        ("gd", 0.5, 1.31, "not reproduced"),
        ("gd", 0.5, 0.69, "better"),
        ("gd", 0.5, np.inf, "not reproduced"),
    ],
)
def test_the_rule(indicator, spread, ours, expected):
    claim = mo.Claim(problem="zdt1", indicator=indicator, value=1.0, spread=spread, runs=25)
    assert verdicts.verdict(claim, ours) == expected


def test_a_failed_run_is_shown_and_spoils_the_claim():
    finding = verdicts.Finding(mo.Claim(problem="zdt1", indicator="gd", value=1.0, runs=2), (1.0,), (10,), ("boom",))
    assert finding.verdict == "not reproduced"
    assert page.rows([finding])[1] == ["[1] 1 of 2 runs failed: boom"]


def test_claims_share_runs_and_get_their_own_scores(tmp_path):
    plan = findings.plan(recipe(tmp_path))
    assert len(plan.specs) == 3
    [(_, (volume, distance))] = findings.reproduce([plan], workers=1)
    problem = mo.problem("zdt1")
    results = [mo.minimize(problem, mo.recipe("nsga2", size=8), iterations=3, seed=seed) for seed in (1, 2, 3)]
    assert distance.scores == pytest.approx([mo.indicators.gd(each.F, problem.front()) for each in results], rel=1e-5)
    assert (volume.verdict, distance.verdict, distance.evaluations) == ("not reproduced", "better", (24, 24, 24))


@pytest.mark.parametrize("name", mo.recipe_names())
def test_every_shipped_claim_can_run(name):
    assert len(findings.plan(name, runs=1).claims) == len(mo.recipe(name).claims)


def test_the_page_keeps_other_recipes_rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second = recipe(tmp_path, "first"), recipe(tmp_path, "second")
    assert "2 claims: 0 reproduced, 1 better, 1 not reproduced" in command(first)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["first.toml", "second.toml"]
    command(first, second, "--out", "page.md")
    before = page.sections(tmp_path / "page.md")
    command(second, "--out", "page.md", "--runs", "2")
    after = page.sections(tmp_path / "page.md")
    assert after["first"] == before["first"]
    assert "quick look" in after["second"] and "quick look" not in before["second"]
    assert r"A \| \<b\>" in after["first"]
    assert "4 claims: 0 reproduced, 2 better, 2 not reproduced" in (tmp_path / "page.md").read_text()


def test_someone_elses_file_is_not_replaced(tmp_path):
    (tmp_path / "notes.md").write_text("Mine.")
    with pytest.raises(mo.MoopsError, match="will not replace"):
        command(recipe(tmp_path), "--out", str(tmp_path / "notes.md"))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ('indicator = "hypervolum"', "Did you mean 'hypervolume'"),
        ('indicator = "migd"', "does not change"),
        ('indicator = "gd", problem = "zdt11"', "unknown problem"),
        ('indicator = "gd", parameters = { sise = 4 }', "unknown parameter"),
        ('indicator = "gd", runs = 1_000_000_000', "the limit is"),
    ],
)
def test_a_bad_claim_is_named_before_any_run(tmp_path, claim, words):
    with pytest.raises(mo.MoopsError, match=f"mine.toml, claim 1: .*{words}"):
        findings.plan(recipe(tmp_path, claims=f"{{ value = 1, {claim} }}"))


def test_gd_is_measured_to_the_curve_but_not_across_its_gaps():
    x = np.concatenate([np.linspace(0, 1, 300), np.linspace(2, 3, 300)])
    nearest = feet(np.array([[0.5001, -0.5001], [1.5, -0.5], [1.4, -1.4]]), np.column_stack([x, -x]))
    assert nearest == pytest.approx(np.array([[0.5001, -0.5001], [1, -1], [1, -1]]))


def test_scaled_claims_use_jmetals_box():
    """D2MOPSO's published 0.241 on WFG9 is above the 1 - pi / 4 that the whole front scores in its own box."""
    problem = mo.problem("wfg9")
    claim = mo.Claim(problem="wfg9", indicator="hypervolume", value=0.241, scaled=True)
    front = problem.front()
    assert 0.241 < measure("hypervolume").of_set(front, yardstick(claim, problem, front, None)) < 0.25


def claimed(**fields):
    return mo.Claim(**{"problem": "zdt1", "indicator": "gd", "value": 1.0, "runs": 25} | fields)


def test_a_printed_spread_sets_the_margin_even_below_one_per_cent():
    assert verdicts.verdict(claimed(spread=0.001), 1.005) == "not reproduced"
    assert verdicts.verdict(claimed(spread=0.001, digits=3), 1.005) == "reproduced"
    assert verdicts.margin(claimed(deviation=0.5)) == pytest.approx(0.3 * 1.2533, rel=1e-4)


def test_our_own_spread_denies_a_lead_but_excuses_no_miss():
    assert [verdicts.verdict(claimed(), 0.8, spread) for spread in (0.1, 0.3)] == ["better", "reproduced"]
    assert verdicts.verdict(claimed(), 1.2, 5.0) == "not reproduced"


@pytest.mark.parametrize(
    ("fields", "ours", "reason"),
    [
        ({"incomparable": "Another front."}, 0.1, "Another front."),
        ({"indicator": "hypervolume", "value": 0}, 0, "0 = 0"),
    ],
)
def test_unlike_things_are_not_comparable_and_the_page_says_why(fields, ours, reason):
    finding = verdicts.Finding(claimed(runs=2, **fields), (ours, ours), (10, 10), ())
    assert finding.verdict == "not comparable" and reason in page.rows([finding])[1][0]


def test_a_union_scores_the_non_dominated_points_of_all_the_runs(tmp_path):
    plan = findings.plan(recipe(tmp_path, claims='{ indicator = "igd", statistic = "union", value = 1 }'))
    [(_, (finding,))] = findings.reproduce([plan], workers=1)
    problem = mo.problem("zdt1")
    F = np.vstack([mo.minimize(problem, mo.recipe("nsga2", size=8), iterations=3, seed=seed).F for seed in (1, 2, 3)])
    assert finding.ours[0] == pytest.approx(mo.indicators.igd(moocore.filter_dominated(F), problem.front()))


def test_a_claim_on_jmetals_sample_is_judged_only_against_that_sample(tmp_path):
    path = recipe(tmp_path, claims='{ indicator = "igd", front = "jmetal", value = 50 }')
    assert "1 not comparable" in command(path)
    (tmp_path / "fronts").mkdir()
    (tmp_path / "fronts" / "ZDT1.csv").write_text("0,-200\n1,-201\n")
    assert "1 not reproduced" in command(path, "--fronts", str(tmp_path / "fronts"))


def test_a_shipped_miss_has_a_reason_and_no_claim_is_cut_short():
    text = (Path(__file__).parents[2] / "docs/results/reproduction.md").read_text("utf-8")
    assert "gives no reason" not in text
    assert "(quick look)" not in text
