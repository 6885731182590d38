"""A report's content, and its rendering as one HTML file that needs nothing else."""

import re
from dataclasses import dataclass, field
from importlib.resources import files

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ..figures.style import rendered
from ..text.formats import Table

SIGNATURE = b'content="bvd report"'


@dataclass(frozen=True)
class Section:
    heading: str
    name: str = ""  # of the figure's files
    figure: Figure | None = None
    caption: str = ""
    tables: list[Table] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Page:
    title: str
    lead: str
    findings: dict[str, list[str]]
    notes: list[str]
    sections: list[Section]
    notes_after: int = 0  # so many sections


def as_html(page: Page, configuration: str) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string(
        files(__package__).joinpath("report.html").read_text("utf-8")
    )
    return template.render(page=page, configuration=configuration, svg=_inline_svg)


def _inline_svg(section: Section) -> Markup:
    assert section.figure is not None
    svg = rendered(section.figure, "svg").decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    # Matplotlib has escaped the text. Its ids repeat from figure to figure, so prefix them.
    return Markup(re.sub(r'( id="|href="#|="url\(#)', rf"\g<1>{section.name}-", svg))
