import numpy as np
import pandas as pd
import pytest

import lmlib as lm


def test_a_summary_keeps_users_text_as_text():
    name = "<b>x</b>"
    table = pd.DataFrame({"estimate": [1.5e-7]}, index=[name])
    summary = lm.series.Summary(name, name, {name: name}, table, [name])
    assert "<b>" not in summary.as_html()
    assert summary.as_html().count("&lt;b&gt;x") == str(summary).count(name) == 6
    assert "1.500e-07" in str(summary)


@pytest.mark.parametrize(("level", "scale"), [(0, 0.034), (10.00123, 1e-3), (12_345_678, 30)])
@pytest.mark.parametrize("method", ["arfima", "posterior", "stable"])
def test_a_summary_rounds_by_far_less_than_the_standard_error(level, scale, method):
    x = level + scale * np.random.default_rng(0).standard_t(3, size=400) / 3**0.5
    fit = lm.fit_stable(x) if method == "stable" else lm.fit_arfima(x, 0, 0)
    summary = (fit.posterior(rng=1) if method == "posterior" else fit).summary()
    lines = [line.split() for line in str(summary).split("\n\n")[1].splitlines()[1:]]
    shown = np.array([cells[1:] for cells in lines], dtype=float)
    exact = summary.table.to_numpy(float)
    assert (np.abs(shown - exact) <= exact[:, [1]] / 20).all()
    assert all(f">{cell}<" in summary.as_html() for cells in lines for cell in cells)
