"""A report as a list of blocks, and its typesetting. The template receives JSON, so labels stay text."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import typst

_TEMPLATES = Path(__file__).parent / "templates"
# The bundled fonts cover Latin, Greek, Cyrillic, Hebrew and Arabic. Other scripts need the system's.
_OTHER_SCRIPTS = re.compile("[\u0700-\u1dff\u2e80-\U0010ffff]")
_MOST_COLUMNS = 10


@dataclass
class Document:
    title: str
    subtitle: str
    footer: str
    blocks: list[dict[str, Any]] = field(default_factory=list)

    def _add(self, kind: str, **content: Any) -> None:
        self.blocks.append({"kind": kind, **content})

    def heading(self, text: str, level: int = 1) -> None:
        self._add("heading", text=text, level=level)

    def section(self, title: str, introduction: str) -> None:
        """A heading and its opening paragraph, kept on the page of what follows."""
        self.heading(title)
        self._add("paragraph", text=introduction, sticky=True)

    def lead(self, text: str) -> None:
        self._add("lead", text=text)

    def paragraph(self, text: str) -> None:
        self._add("paragraph", text=text, sticky=False)

    def bullets(self, items: Sequence[str]) -> None:
        self._add("bullets", items=list(items))

    def caution(self, title: str, items: Sequence[str]) -> None:
        if items:
            self._add("caution", title=title, items=list(items))

    def figure(self, caption: str, svg: str, note: str = "") -> None:
        self._add("figure", caption=caption, svg=svg, note=note)

    def new_page(self) -> None:
        self._add("page")

    def part(self, other: "Document") -> None:
        """Another report, from a new page."""
        self._add("part", title=other.title, subtitle=other.subtitle)
        self.blocks += other.blocks

    def contents(self) -> None:
        self._add("contents")

    def include(self, template: str) -> None:
        self._add("include", template=template)

    def table(
        self,
        caption: str,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        *,
        note: str = "",
        spans: Sequence[str] = (),
        bold: Sequence[int] = (),
    ) -> None:
        """One label column, then figures. `spans` head equal groups of them.

        A table too wide for the page continues below.
        """
        figures = len(header) - 1
        if figures > 6:  # Periods take two lines, to leave room for the labels.
            header = [re.sub(r"^(\d+–)(\d+)$", "\\1\n\\2", text) for text in header]
        group = figures // len(spans) if spans else 1
        parts = -(-figures // (_MOST_COLUMNS // group * group))
        step = -(-figures // group // parts) * group
        for start in range(0, figures, step):
            columns = [0, *range(start + 1, min(start + step, figures) + 1)]
            above = [(label, group) for label in spans[start // group : (start + step) // group]]
            self._add(
                "table",
                caption=caption + (" (continued)" if start else ""),
                header=[header[index] for index in columns],
                rows=[[row[index] for index in columns] for row in rows],
                spans=[("", 1), *above] if above else [],
                wide=max((len(row[0]) for row in rows), default=0) > 12,
                bold=[index % len(rows) for index in bold],
                note=note if start + step >= figures else "",
            )

    def pdf(self) -> bytes:
        return bytes(self.typeset())

    def typeset(self, **options: Any) -> Any:
        content = json.dumps(vars(self), ensure_ascii=False)
        return typst.compile(
            str(_TEMPLATES / "report.typ"),
            **options,
            font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
            ignore_system_fonts=not _OTHER_SCRIPTS.search(content),
            sys_inputs={"document": content},
        )
