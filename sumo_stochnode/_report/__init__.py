"""report.html: one file that works offline. Its template, scripts and styles are in page/."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_stochnode._report.content import Content, comparison_content, result_content, with_variants
from sumo_stochnode._report.payload import page_json
from sumo_stochnode._report.sections import Column, Section
from sumo_stochnode._report.variants import Variants
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.types import FilePath

if TYPE_CHECKING:
    from sumo_stochnode._compare.comparison import Comparison

__all__ = ["Column", "Section", "dump_report", "write_report"]


def write_report(result: "Result | Comparison", path: FilePath, *, title: str | None = None) -> None:
    """Write a page with totals, a map and every edge's queue, for what `solve` or `compare` returned.

    Args:
        result: A result or a comparison.
        path: The HTML file to write. It may not be one of the inputs.
        title: The page's heading, in place of the usual one.
    """
    content = _content(result)
    inputs: list[FilePath] = [*scenario_inputs(contents(content.result).graph.graph)]
    if not isinstance(result, Result):
        from sumo_stochnode._compare.comparison import findings

        inputs += findings(result).inputs
    with replacing(path, inputs=inputs) as scratch:
        _dump(content._replace(title=title or content.title), scratch)


def dump_report(
    result: "Result | Comparison",
    path: Path,
    *,
    title: str | None = None,
    sections: Sequence[Section] = (),
    variants: Variants | None = None,
) -> None:
    """Write the page straight to `path`, with further tables after the totals."""
    content = _content(result) if variants is None else with_variants(_content(result), variants)
    _dump(content._replace(title=title or content.title, sections=[*sections, *content.sections]), path)


def _content(result: "Result | Comparison") -> Content:
    if isinstance(result, Result):
        return result_content(result)
    from sumo_stochnode._compare.comparison import Comparison

    if isinstance(result, Comparison):
        return comparison_content(result)
    raise InputError(f"A report shows what `solve` or `compare` returns, not a {type(result).__name__}.")


def _scenario_name(result: Result) -> str:
    """The configuration's name, with its folder's where the name is one that many scenarios share."""
    origin = contents(result).graph.graph.get("sumo") or {}
    file = Path(origin.get("config") or origin.get("net") or "")
    is_generic = file.name.partition(".")[0] in ("osm", "net", "run", "scenario", "test")
    return f"{file.parent.name}/{file.name}" if is_generic else file.name


def _dump(content: Content, path: Path) -> None:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader(__name__, "page"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    scenario = _scenario_name(content.result)
    page = templates.get_template("report.html").render(
        page=content, scenario=scenario, data=page_json(content)
    )
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")
