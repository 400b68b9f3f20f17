import numpy as np
import pandas as pd
import pytest

import lmlib as lm
from lmlib.io.options import Options
from lmlib.report.quality import check_data
from lmlib.report.subject import prepare


@pytest.fixture
def prices():
    steps = np.random.default_rng(0).normal(0, 0.015, 600)
    return pd.Series(50 * np.exp(steps.cumsum()), pd.bdate_range("2020-01-01", periods=600))


@pytest.fixture
def check(tmp_path):
    def save_and_check(table, column=None, transform="diff"):
        table.to_csv(tmp_path / "x.csv")
        section = check_data(prepare(str(tmp_path / "x.csv"), Options(column), transform))
        return {finding.key: finding.text for finding in section.findings}

    return save_and_check


def test_clean_prices(check, prices):
    assert list(check(prices)) == ["clean"]
    assert list(check(prices, transform="none")) == ["prices"]
    assert list(check(prices.diff().dropna() + 100, transform="none")) == ["clean"]


@pytest.mark.parametrize(
    ("factor", "ratio"), [(1 / 2, "2-for-1"), (2 / 3, "3-for-2"), (10, "1-for-10")]
)
def test_splits(check, prices, factor, ratio):
    close = prices * np.where(prices.index >= "2021-03-01", factor, 1)
    table = pd.DataFrame({"Close": close, "Adj Close": prices})
    found = check(table, "Close")
    assert list(found) == ["splits", "adjusted"]
    assert "2021-03-01" in found["splits"] and ratio in found["splits"]
    assert list(check(table)) == ["clean"]


def test_the_adjusted_column_reveals_a_small_split(check, prices):
    close = prices * np.where(prices.index >= "2021-03-01", 0.8, 1)
    assert (
        "1.25-for-1"
        in check(pd.DataFrame({"Close": close, "Adj Close": prices}), "Close")["splits"]
    )


def test_a_wrong_value_is_not_two_splits(check, prices):
    prices["2021-03-01"] *= 10
    assert list(check(prices)) == ["spikes"]
    returns = prices.diff().dropna().clip(-1, 1)
    returns["2021-03-01"] = 500
    assert "500 at 2021-03-01" in check(returns)["outliers"]


def test_gaps_and_runs(check, prices):
    prices["2020-06-01":"2020-06-10"] = 55.0
    found = check(prices.drop(prices["2021-03-01":"2021-03-19"].index), transform="none")
    assert "lacks 15 values, in 1 gap; the longest, of 15, starts at 2021-03-01" in found["gaps"]
    assert "the longest of 8 from 2020-06-01" in found["runs"]
    assert "starts at 700" in check(lm.datasets.load("nile").drop(700))["gaps"]


def test_a_season(check):
    noise = np.random.default_rng(0).normal(size=250)
    monthly = pd.Series(np.sin(np.arange(250) * np.pi / 6) + noise, name="x")
    assert "a cycle of 12 steps" in check(monthly, transform="none")["cycle"]


def test_a_seasonal_series_is_not_taken_for_prices_and_is_offered_logarithms(check):
    assert list(check(lm.datasets.load("airline"), transform="none")) == ["cycle", "spread"]
    assert list(check(lm.datasets.load("co2"), transform="none")) == ["gaps", "cycle"]


def test_an_empty_row_of_an_undated_file_is_a_gap_but_a_holiday_is_not(check, prices):
    prices.iloc[[100, 300]] = np.nan
    assert list(check(prices)) == ["clean"]
    undated = prices.reset_index(drop=True).rename("x")
    assert "lacks 2 values" in check(undated, "x", transform="none")["gaps"]


def test_a_cycle_that_varies_is_called_irregular(check):
    t, noise = np.arange(2000), np.random.default_rng(0).normal(size=2000)
    beating = pd.Series(np.sin(t / 16) + np.sin(t / 18) + noise, name="x")
    assert "one cycle of about 107 steps" in check(beating, transform="none")["irregular-cycle"]


def test_chance_runs_of_counts_are_not_reported(check):
    assert list(check(pd.Series(np.random.default_rng(0).poisson(0.5, 2000), name="n"))) == [
        "clean"
    ]


def test_the_crash_of_1987_is_not_a_split():
    assert check_data(prepare("dow_jones", Options(), "none")).numbers["splits"] == []


@pytest.mark.external("usiminas")
def test_the_three_usiminas_splits(check):
    assert check(lm.datasets.load("usiminas", "Close"))["splits"].startswith("3 jumps")
    splits = check_data(prepare("usiminas", Options("Close"), "none")).numbers["splits"]
    assert {split["date"]: split["ratio"] for split in splits} == {
        "2007-11-28": "3-for-2",
        "2008-04-30": "3-for-2",
        "2010-09-28": "2-for-1",
    }
    assert check_data(prepare("usiminas", Options(), "none")).numbers["splits"] == []


def test_the_script_repeats_signs_for_missing_values_given_as_an_array(tmp_path):
    path = tmp_path / "flow.csv"
    np.savetxt(path, np.insert(np.random.default_rng(0).normal(size=80), 40, -99))
    subject = prepare(path, Options(missing=np.array([-99, -999])), "none")
    assert np.flatnonzero(subject.x.isna()).tolist() == [40]
    assert "missing=('-99', '-999')" in subject.code[0]
