"""report.html: one file that works offline. Its template, scripts and styles are in page/."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_stochnode._report.content import Content, comparison_content, result_content, with_variants
from sumo_stochnode._report.payload import page_data, page_json
from sumo_stochnode._report.sections import Column, Section
from sumo_stochnode._report.variants import Variants
from sumo_stochnode._result.junctions.service import WITH_SIGNAL, WITHOUT_SIGNAL
from sumo_stochnode._result.junctions.summary import NOT_THE_MANUAL
from sumo_stochnode._result.named_paths import DrivenPath, drive_paths
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.types import FilePath

if TYPE_CHECKING:
    from sumo_stochnode._compare.comparison import Comparison

__all__ = ["Column", "Section", "dump_report", "write_report"]


def write_report(
    result: "Result | Comparison",
    path: FilePath,
    *,
    title: str | None = None,
    paths: Mapping[str, Iterable[Hashable]] | None = None,
) -> None:
    """Write a page with totals, a map, every edge's queue and the junctions, for a result or a comparison.

    Args:
        result: A result or a comparison.
        path: The HTML file to write. It may not be one of the inputs.
        title: The page's heading, in place of the usual one.
        paths: Paths by name, each as for `Result.travel_time`. Each gets a time-space diagram.
    """
    content = _content(result)
    content = content._replace(paths=drive_paths(content.result, paths or {}))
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
    paths: Sequence[DrivenPath] = (),
) -> None:
    """Write the page straight to `path`, with further tables after the totals."""
    content = _content(result) if variants is None else with_variants(_content(result), variants)
    sections = [*sections, *content.sections]
    _dump(content._replace(title=title or content.title, sections=sections, paths=paths), path)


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
    data = page_data(content)
    page = templates.get_template("report.html").render(
        page=content,
        scenario=_scenario_name(content.result),
        data=page_json(data),
        has_junctions=bool(data["junctions"]),
        not_the_manual=NOT_THE_MANUAL,
        with_signal=WITH_SIGNAL,
        without_signal=WITHOUT_SIGNAL,
    )
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")
