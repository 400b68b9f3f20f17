"""On series whose nature is known, the sentences must say what is true."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lmlib as lm
from lmlib.io.options import Options
from lmlib.report import model, persistence, tails
from lmlib.report.section import p_is
from lmlib.report.subject import prepare


def subject(values):
    return prepare(values, Options(), "none")


def results(x, **options):
    return json.loads(lm.analyze(x, **options).to_json())


def sentences(section):
    return {finding["key"]: finding["text"] for finding in section["findings"]}


def noise(n):
    return np.random.default_rng(0).normal(size=n)


@pytest.mark.parametrize(
    ("d", "verdict", "differences"),
    [(-0.3, "antipersistent", 0), (0, "short", 0), (0.3, "long", 0), (1, "unit-root", 1)],
)
def test_memory(d, verdict, differences):
    known = subject(lm.ARFIMA(d=d).simulate(3000, rng=0))
    section = persistence.memory_parameter(known)
    assert (section.numbers["verdict"], known.differences) == (verdict, differences)
    assert section.numbers["d"] == pytest.approx(d, abs=0.05)
    assert section.tables["estimates_of_d"].d.to_numpy() == pytest.approx(d, abs=0.25)


@pytest.mark.parametrize(
    ("verdict", "lower", "upper", "word"),
    [
        ("antipersistent", -0.3, 0.02, "weak"),
        ("undecided", 0, 0.6, "unknown"),
        ("long memory", 0.3, 0.6, "borderline"),
        ("long memory", 0.6, 0.9, "reverting"),
        ("unit root", 1.1, 1.4, "above-one"),
        ("trend or shifts", -0.1, 0.1, "short"),
    ],
)
def test_other_intervals(verdict, lower, upper, word):
    assert persistence.meaning_of(verdict, lower, upper)[0] == word


@pytest.mark.parametrize(
    ("x", "opening"),
    [
        (lm.ARFIMA(ar=[0.8]).simulate(1000, rng=0), "Short memory."),
        (noise(1000) + np.repeat([0, 1], 500), "Trend or shifts."),
        (noise(1000).cumsum(), "Unit root."),
    ],
)
def test_an_imitator_is_not_called_long_memory_further_down(x, opening):
    found = results(x)
    assert sentences(found["verdict"])["verdict"].startswith(opening)
    assert found["memory"]["estimates_of_d"][1]["lower"] > 0.1  # local Whittle is fooled
    assert not found["model"]["name"].startswith("ARFIMA")
    for key in "memory", "stationarity", "spurious", "model":
        for text in sentences(found[key]).values():
            assert "long memory" not in text.replace("apparent long memory", "")


def test_a_level_shift_explains_the_classical_tests():
    section = persistence.spurious_memory(subject(noise(2000) + np.repeat([0, 1], 1000)))
    qu, halves = section.findings
    assert "rejects" in qu.text and "movement of the level would cause" in qu.text
    assert "below that of the whole" in halves.text


def test_the_season_trend_and_gaps_reach_the_forecast():
    t = np.arange(380)
    signal = 0.05 * t + 4 * np.sin(np.pi * t / 6)
    x = pd.Series(
        signal[:360] + 0.3 * noise(360), pd.period_range("1990-01", periods=360, freq="M")
    )
    found = results(x.drop(x.index[[40, 41, 42, 300]]))
    assert found["verdict"]["cycles"] == [{"period": 12, "harmonics": 1}]
    assert (found["verdict"]["trend"], found["checks"]["missing"], found["n"]) == (1, 4, 356)
    assert abs(found["memory"]["d"]) < 0.1
    forecast = pd.DataFrame(found["model"]["forecast"])
    assert forecast["label"][0] == "2020-01"
    assert forecast["mean"].to_numpy() == pytest.approx(signal[360:], abs=0.2)
    assert found["tails"]["verdict"] == "normal"


def test_the_code_gives_the_numbers_of_a_series_with_a_season_and_gaps():
    series = lm.datasets.load("co2").loc["1965":"1969"].dropna()
    found = results(series)
    with lm.series.checks.collect_warnings():
        exec(found["code"], made := {"series": series})
    assert found["memory"]["d"] == pytest.approx(made["d"])
    assert found["model"]["forecast"][-1]["mean"] == pytest.approx(
        made["forecast"]["mean"].iloc[-1]
    )


def test_a_season_that_evolves_gets_a_seasonal_term():
    assert "sar1" in subject("airline").choice.fit.params


def test_the_model_starts_after_a_long_gap():
    x = noise(900)
    x[200:500] = np.nan
    assert "latest 400 values, from 500" in sentences(results(x)["model"])["latest"]


@pytest.mark.parametrize("verdict", ["normal", "t", "stable", "skewed", "tied"])
def test_tails(verdict):
    rng = np.random.default_rng(0)
    x = {
        "normal": lambda: rng.normal(size=3000),
        "t": lambda: rng.standard_t(4, 6000),
        "stable": lambda: lm.Stable(1.6).rvs(6000, rng),
        "skewed": lambda: rng.beta(2, 5, 3000),
        "tied": lambda: rng.poisson(0.5, 500),
    }[verdict]()
    assert tails.tails(subject(x)).numbers["verdict"] == verdict


def test_each_tail_of_skewed_data_gets_a_verdict():
    rng = np.random.default_rng(0)
    x = np.where(
        rng.random(4000) < 0.5, np.abs(rng.standard_t(3, 4000)) * 1.5, -np.abs(noise(4000))
    )
    section = tails.tails(subject(-x))
    assert "skewed to the left" in section.findings[0].text
    assert section.numbers["lower_index"] == pytest.approx(3, abs=1.2)
    assert section.numbers["upper_index"] is None


@pytest.mark.parametrize("law", [None, stats.t(4)])
def test_tails_are_those_of_the_shocks_which_persistence_hides(law):
    known = subject(lm.ARFIMA(ar=[0.95]).simulate(1000, rng=0, innovations=law))
    assert (tails.tails(known).numbers["verdict"] == "normal") == (law is None)
    assert ("shocks" in [finding.key for finding in model.model(known).findings]) == bool(law)


@pytest.mark.parametrize(
    ("process", "name"),
    [
        (lm.ARFIMA(d=0.3), "ARFIMA(0,d,0)"),
        (lm.ARFIMA(ar=[0.6]), "ARMA(1,0)"),
        (lm.ARFIMA(d=1, ma=[0.5]), "ARIMA(0,1,1)"),
    ],
)
def test_model(process, name):
    section = model.model(subject(process.simulate(1000, rng=0)))
    assert section.numbers["name"] == name
    assert section.numbers["bic"] == section.tables["best_models"].BIC.min()


def test_units_do_not_matter():
    x = lm.ARFIMA(d=0.2).simulate(200, rng=0)
    small, large = (results(x * unit) for unit in (1e-9, 1e9))
    for key in "verdict", "memory", "stationarity", "spurious", "model", "tails":
        assert small[key]["findings"][0] == large[key]["findings"][0]


def test_a_step_that_the_data_defeat_says_so():
    text = lm.analyze(np.tile([1, 2], 25)).to_json()
    assert sentences(json.loads(text)["verdict"])["not-computed"].startswith("Not computed: x is")
    assert "NaN" not in text


def test_a_notebook_gets_a_fragment_whose_styles_stay_inside_it():
    report = lm.analyze(pd.DataFrame({"<b>": noise(100), "other": 1.0}), column="<b>")
    html = report._repr_html_()
    assert "<html" not in html and "<b>" not in html and "&lt;b&gt;" in html
    rules = [line.strip() for line in html.split("</style>")[0].splitlines() if "{" in line]
    assert all(rule.startswith((".lmlib-report", "@media")) for rule in rules)
    assert repr(report).startswith("<b>: 100 values\n\nVerdict\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transform": "cube"}, "transform must be one of"),
        ({"sep": ";"}, "not a file"),
        ({"colum": "a"}, "an option must be one of"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        lm.analyze(noise(100), **options)


def test_a_p_value_is_not_rounded_onto_the_level():
    assert [p_is(p) for p in (1e-5, 0.0499, 0.0501, 0.3)] == [
        *("p < 0.001", "p just below 0.05", "p just above 0.05", "p = 0.30")
    ]


def test_second_orders_are_tried_when_the_residuals_ask_for_them():
    x = lm.ARFIMA(ar=[0.5, -0.6], d=0.3).simulate(1000, rng=0)
    assert model.model(subject(x)).numbers["name"] == "ARFIMA(2,d,0)"
