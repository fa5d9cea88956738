"""The tutorial's commands and code run in order, and reach the decision that it states."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_tutorial_reaches_its_decision(tmp_path, monkeypatch, stochnode, capsys):
    monkeypatch.chdir(tmp_path)
    subprocess.run([sys.executable, ROOT / "examples" / "tutorial_town.py"], check=True)
    page, names = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"), {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(block, names)
        elif language == "toml":
            Path("works.toml").write_text(block)
        else:
            program, *arguments = shlex.split(block)
            status, _, errors = stochnode(*arguments)
            assert (program, status) == ("stochnode", 0), errors
    assert "101#1" in names["high_street"]
    assert Path("today/report.html").exists()
    assert capsys.readouterr().out.splitlines()[-2:] == [
        f"Model: lane factor={factor}. SUMO: lane factor={factor}." for factor in (1.0, 1.2)
    ]
