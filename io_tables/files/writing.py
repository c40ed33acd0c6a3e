"""Writing a set of files all at once or not at all, and never over someone else's.

Each folder holds a manifest with the hashes of the files written there. A file that matches it may be
replaced or, once outdated, removed. Any other file is the user's.
"""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from io_tables.errors import InputError
from io_tables.wording import listed


def json_bytes(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def write_folder(
    folder: Path,
    files: Mapping[str, bytes],
    manifest: str,
    record: Mapping[str, Any],
    inputs: Collection[Path] = (),
    overwrite: bool = False,
) -> None:
    """Write `files`, and under the name `manifest` the `record` with their hashes."""
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    try:
        ours = still_ours(folder, manifest)
    except OSError as error:
        raise _unwritable(folder, error) from error
    everything = {**files, manifest: json_bytes({**record, "files": hashes})}
    outdated = [name for name in ours if name not in everything and (folder / name).resolve() not in inputs]
    write_files(folder, everything, inputs, overwrite, ours, outdated)


def still_ours(folder: Path, manifest: str) -> set[str]:
    """The files of an earlier write that nobody has changed since."""
    try:
        hashes = dict(json.loads((folder / manifest).read_bytes())["files"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return set()
    inside = [name for name in hashes if (folder / name).resolve().is_relative_to(folder.resolve())]
    return {manifest} | {
        name
        for name in inside
        if (folder / name).is_file() and hashlib.sha256((folder / name).read_bytes()).hexdigest() == hashes[name]
    }


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    inputs: Collection[Path] = (),
    overwrite: bool = False,
    ours: Collection[str] = (),
    remove: Collection[str] = (),
) -> None:
    """Write `files` and take away `remove`. Only `ours` are replaced, unless `overwrite`; `inputs` never."""
    try:
        existing = [name for name in files if (folder / name).exists()]
        if clash := [name for name in existing if (folder / name).resolve() in inputs or (folder / name).is_dir()]:
            raise InputError(f"{folder}: {listed(clash)} is an input or a folder. Write somewhere else.")
        theirs = [name for name in existing if name not in ours and (folder / name).read_bytes() != files[name]]
        if theirs and not overwrite:
            raise InputError(
                f"{folder} already holds {listed(theirs)}, changed or written by someone else. Write somewhere "
                "else, or replace what is there with --overwrite (in Python, overwrite=True)."
            )
        folder.mkdir(parents=True, exist_ok=True)
        _swap_in(folder, files, [*existing, *remove])
    except OSError as error:
        raise _unwritable(folder, error) from error


def _swap_in(folder: Path, files: Mapping[str, bytes], replaced: Collection[str]) -> None:
    """Stage every file, then move them into place; on any failure, put the old ones back."""
    stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    moves = [(folder / name, stage / f"old-{index}") for index, name in enumerate(replaced)]
    moves += [(stage / f"new-{index}", folder / name) for index, name in enumerate(files)]
    started: list[tuple[Path, Path]] = []
    try:
        for index, (name, data) in enumerate(files.items()):
            (stage / f"new-{index}").write_bytes(data)
            (folder / PurePosixPath(name).parent).mkdir(exist_ok=True)
        for origin, target in moves:
            started.append((origin, target))
            origin.replace(target)
    except BaseException:
        for origin, target in reversed(started):
            if not origin.exists():
                target.replace(origin)
        shutil.rmtree(stage)
        raise
    shutil.rmtree(stage)


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write to {folder}: {error.strerror or error}. Close any of its files that are open in another "
        "program, or write somewhere else."
    )
