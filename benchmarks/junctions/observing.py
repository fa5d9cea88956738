"""SUMO runs of a real scenario, with what they measured kept on disk."""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

Measure = Callable[[Path, int], pd.DataFrame]  # from a scratch folder and a seed


def observed(config: Path, what: str, measure: Measure, cache: Path, seeds: int) -> pd.DataFrame:
    """The tables of all seeds, one below the other."""
    folder = cache / f"{config.resolve().parent.name}-{hashlib.sha256(config.read_bytes()).hexdigest()[:8]}"
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{what}-{seed}.csv.gz" for seed in range(1, seeds + 1)]
    for seed, path in enumerate(paths, 1):
        if not path.exists():
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                measure(Path(scratch).resolve(), seed).to_csv(Path(scratch) / path.name, index=False)
                (Path(scratch) / path.name).replace(path)
    return pd.concat((pd.read_csv(path, dtype={"lane": str}) for path in paths), ignore_index=True)
