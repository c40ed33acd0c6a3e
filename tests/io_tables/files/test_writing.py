from pathlib import Path

import pytest

from io_tables.errors import InputError
from io_tables.files.writing import write_folder


def write(folder, overwrite=False, **files):
    write_folder(folder, files, "run.json", {}, overwrite=overwrite)


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "run.json"}


def test_outdated_files_of_ours_go_and_the_users_stay(tmp_path):
    write(tmp_path, a=b"1", b=b"1", c=b"1")
    (tmp_path / "notes").write_bytes(b"mine")
    (tmp_path / "c").write_bytes(b"edited")
    write(tmp_path, a=b"2")
    assert content(tmp_path) == {"a": b"2", "c": b"edited", "notes": b"mine"}


def test_a_changed_file_is_replaced_only_on_request(tmp_path):
    write(tmp_path, a=b"1", b=b"1")
    (tmp_path / "b").write_bytes(b"edited")
    with pytest.raises(InputError, match="already holds b"):
        write(tmp_path, a=b"2", b=b"2")
    assert content(tmp_path) == {"a": b"1", "b": b"edited"}
    write(tmp_path, overwrite=True, a=b"2", b=b"2")
    assert content(tmp_path) == {"a": b"2", "b": b"2"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt, PermissionError])
@pytest.mark.parametrize("step", range(6))
def test_a_failure_at_any_step_leaves_the_earlier_files_whole(tmp_path, monkeypatch, failure, step):
    write(tmp_path, a=b"1", b=b"1")
    manifest, replace, calls = (tmp_path / "run.json").read_bytes(), Path.replace, iter(range(99))

    def failing(self, target):
        if next(calls) == step:
            raise failure
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, InputError)):
        write(tmp_path, a=b"2", c=b"2")
    assert content(tmp_path) == {"a": b"1", "b": b"1"} and (tmp_path / "run.json").read_bytes() == manifest


def test_a_file_in_the_way_of_the_folder(tmp_path):
    (tmp_path / "out").write_bytes(b"mine")
    with pytest.raises(InputError, match="Cannot write"):
        write(tmp_path / "out", a=b"1")
