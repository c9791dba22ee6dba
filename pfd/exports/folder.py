"""Files that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pfd.errors import InputError, PfdError


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to, so that no work is done in vain."""
    ancestors = (folder, *folder.absolute().parents)
    nearest = next(filter(os.path.lexists, ancestors), None)
    if nearest is None:  # on Windows, a path's root is a drive or a share, which can be absent
        cause = f"{ancestors[-1]} does not exist"
    elif not os.path.isdir(nearest):  # noqa: PTH112 (never raises)
        cause = f"{nearest} is no folder"
    elif not os.access(nearest, os.W_OK | os.X_OK):
        cause = "permission denied"
    else:
        return
    raise InputError(f"cannot write into {folder}: {cause}; choose another folder")


@contextmanager
def staged(folder: Path, keystone: str | None = None) -> Iterator[Path]:
    """Yield a hidden folder to write into, then move its files to ``folder``.

    A new folder appears by one rename. An existing one may hold other files, so the new files move
    into it one by one. If they belong together, ``keystone`` names a file without which no reader
    accepts the rest. They then replace the old ones all together, or not at all.
    """
    check_writable(folder)
    is_new = not os.path.lexists(folder)
    stage = _hidden_in(folder.parent if is_new else folder)
    try:
        stage.mkdir(parents=True)
        yield stage
        names = [path.name for path in stage.iterdir()]
        for name in names:
            with (stage / name).open("rb+") as file:
                os.fsync(file.fileno())
        if is_new and not folder.exists():
            stage.rename(folder)
        elif keystone:
            _replace_together(names, keystone, stage, folder)
        else:
            for name in names:
                (stage / name).replace(folder / name)
    except OSError as error:
        cause = str(error.strerror or error).rstrip(".")
        way_out = "choose another folder"
        if isinstance(error, PermissionError):  # Windows says so of a file that is open elsewhere
            way_out = f"close any program that has its files open, or {way_out}"
        raise PfdError(f"cannot write into {folder}: {cause}; {way_out}") from error
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _replace_together(names: list[str], keystone: str, stage: Path, folder: Path) -> None:
    """Move the old files aside and the new ones in. If a move fails, undo those before it.

    The keystone leaves first and arrives last, so a reader never accepts a mixture.
    """
    aside = _hidden_in(folder)
    others = [name for name in names if name != keystone]
    old_names = [name for name in (keystone, *others) if os.path.lexists(folder / name)]
    moves = [(folder / name, aside / name) for name in old_names]
    moves += [(stage / name, folder / name) for name in (*others, keystone)]

    aside.mkdir()
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        aside.rmdir()  # not reached if the undoing fails too: the old files are then kept there
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _hidden_in(folder: Path) -> Path:
    return folder / f".pfd-{uuid.uuid4().hex}"
