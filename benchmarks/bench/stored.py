"""What the repository keeps of the bench: SUMO's means for each case, and the model's scores against them."""

import hashlib
import json
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.bench.cases.case import Case
from benchmarks.bench.reference import MEASURES, SEEDS, reference
from benchmarks.bench.runs import Scenario
from benchmarks.bench.site import documents

END = 3600.0  # seconds that each case runs
MEANS = Path(__file__).with_name("means")
SCORES = Path(__file__).with_name("scores.csv")
# A score may pass its record by this much plus this share of the record.
MARGIN, RELATIVE_MARGIN = 0.01, 0.05


class StaleMeans(Exception):
    """A case has no stored means, or has changed since SUMO ran it."""


def fingerprint(case: Case) -> str:
    """Changes with anything that SUMO is given or asked for."""
    definition = (documents(case.sites(), end=END), case.edges.split(), MEASURES, SEEDS)
    return hashlib.sha256(repr(definition).encode()).hexdigest()[:16]


def is_current(name: str, case: Case) -> bool:
    path = MEANS / f"{name}.json"
    return path.exists() and json.loads(path.read_text())["case"] == fingerprint(case)


def read_means(name: str, case: Case) -> pd.DataFrame:
    """SUMO's measures, with a row for each load and watched edge."""
    if not is_current(name, case):
        raise StaleMeans(f"{name} is new or has changed. Run: python -m benchmarks.bench.update {name}")
    stored = json.loads((MEANS / f"{name}.json").read_text())
    return pd.DataFrame.from_dict(stored["edges"], orient="index", columns=stored["measures"])


def write_means(name: str, case: Case) -> None:
    """Run SUMO on the case, and store its means."""
    sites = case.sites()
    watched = [site.id(edge) for site in sites for edge in case.edges.split()]
    with tempfile.TemporaryDirectory() as scratch:
        table = reference(Scenario(sites, Path(scratch), end=END), SEEDS).loc[watched, MEASURES].round(4)
    rows = ",\n".join(f'  "{edge}": {json.dumps(row.tolist())}' for edge, row in table.iterrows())
    head = f'"case": "{fingerprint(case)}",\n "measures": {json.dumps(MEASURES)}'
    MEANS.mkdir(exist_ok=True)
    (MEANS / f"{name}.json").write_text(f'{{{head},\n "edges": {{\n{rows}\n }}}}\n')


def read_scores() -> pd.DataFrame:
    """The recorded errors, with a row for each case."""
    return pd.read_csv(SCORES, index_col="case")


def write_scores(scores: pd.DataFrame) -> None:
    scores.astype(float).to_csv(SCORES, index_label="case", float_format="%.3f", lineterminator="\n")


def is_worse(found: float, recorded: float) -> bool:
    """Whether an error passes its record by more than the margin, or is no number."""
    return not found <= recorded * (1 + RELATIVE_MARGIN) + MARGIN
