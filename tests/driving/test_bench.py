"""The default model keeps its recorded score against SUMO's stored means, on every case of the bench."""

import pandas as pd
import pytest

from benchmarks.bench import stored
from benchmarks.bench.cases import CASES
from benchmarks.bench.comparison import compare, errors


@pytest.mark.parametrize("name", CASES)
def test_case_keeps_its_score(name, tmp_path):
    found, recorded = errors(compare(name, CASES[name], tmp_path)), stored.read_scores().loc[name]
    worse = {
        measure: f"{error:.3f}, was {recorded[measure]}"
        for measure, error in found.items()
        if stored.is_worse(error, recorded[measure])
    }
    assert worse == {}, f"See: python -m benchmarks.bench {name}"


def test_means_and_scores_are_stored_for_just_these_cases():
    assert {path.stem for path in stored.MEANS.iterdir()} == set(CASES), "python -m benchmarks.bench.update"
    assert set(stored.read_scores().index) == set(CASES), "python -m benchmarks.bench --record CASE"


@pytest.mark.parametrize("change", [{"loads": (123,)}, {"edges": "other"}, {"mix": ((1.0, {"tau": 2}),)}])
def test_means_of_a_changed_case_are_refused(change):
    with pytest.raises(stored.StaleMeans, match=r"bench\.update signal"):
        stored.read_means("signal", CASES["signal"]._replace(**change))


@pytest.mark.parametrize("model_loss", [120.0, float("nan")])
def test_a_wrong_time_loss_counts_as_worse(model_loss):
    sumo = pd.DataFrame(100.0, index=["q1.in"], columns=stored.read_scores().columns)
    table = pd.concat({"model": sumo.assign(time_loss=model_loss), "sumo": sumo}, axis=1).swaplevel(axis=1)
    assert [key for key, error in errors(table).items() if stored.is_worse(error, 0.1)] == ["time_loss"]
