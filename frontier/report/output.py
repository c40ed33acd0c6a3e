"""Writing a result: its CSV files, workbook, report and run.json."""

from pathlib import Path

from frontier import __version__
from frontier.activity.result import FrontierResult
from io_tables.files.formats import csv_bytes, sheet_rows, workbook_bytes
from io_tables.files.source import PathLike
from io_tables.files.writing import write_files, write_folder

RESULTS_FORMAT_VERSION = 1


def _pdf(result: FrontierResult) -> bytes:
    from frontier.report.frontier_report import frontier_report

    return frontier_report(result).pdf()


def write_report(result: FrontierResult, path: PathLike) -> None:
    """Write the PDF report to this file, replacing an earlier one."""
    path = Path(path)
    write_files(path.parent, {path.name: _pdf(result)}, result.economy._inputs, overwrite=True)


def write_results(result: FrontierResult, folder: PathLike, *, report: bool = True, overwrite: bool = False) -> None:
    """Write what `frontier-tfp run` writes, all of it or none.

    Earlier results in the folder are replaced. Files that someone else wrote or changed are replaced only
    with `overwrite`.
    """
    files = {f"{name}.csv": csv_bytes(table) for name, table in result.tables.items()}
    notes = [
        ("kind", "text"),
        *(("warning", text) for text in result.warnings),
        *(("assumption", text) for text in result.assumptions),
    ]
    files["results.xlsx"] = workbook_bytes(
        {**{name: sheet_rows(table) for name, table in result.tables.items()}, "notes": notes}
    )
    if report:
        files["report.pdf"] = _pdf(result)
    record = {
        "format_version": RESULTS_FORMAT_VERSION,
        "version": __version__,
        "command": "run",
        "settings": result.settings.model_dump(mode="json", exclude_none=True) | {"years": result.years},
        "assumptions": result.assumptions,
        "warnings": result.warnings,
        "checks": dict(result.checks),
        "inputs": {path.name: digest for path, digest in result.economy._inputs.items()},
        "seed": None,
    }
    write_folder(Path(folder), files, "run.json", record, result.economy._inputs, overwrite)
