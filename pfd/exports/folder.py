"""Files that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pfd.errors import InputError, PfdError


def check_writable(folder: Path) -> None:
    """Fail before the work, not after it."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"cannot write into {folder}: {nearest} is no folder; choose another")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write into {folder}: permission denied; choose another folder")


@contextmanager
def staged(folder: Path, keystone: str | None = None) -> Iterator[Path]:
    """Yield a hidden folder to write into, then move its files to ``folder``.

    A new folder appears by one rename. An old one may hold other files, so ours move one by one:
    the ``keystone``, without which no reader accepts the rest, goes first and comes back last.
    """
    check_writable(folder)
    is_new = not folder.exists()
    stage = (folder.parent if is_new else folder) / f".pfd-{uuid.uuid4().hex}"
    try:
        stage.mkdir(parents=True)
        yield stage
        files = sorted(stage.iterdir(), key=lambda path: path.name == keystone)
        for path in files:
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        if is_new and not folder.exists():
            stage.rename(folder)
            return
        if keystone:
            (folder / keystone).unlink(missing_ok=True)
        for path in files:
            path.replace(folder / path.name)
    except OSError as error:
        cause = error.strerror or error
        raise PfdError(f"cannot write into {folder}: {cause}; choose another folder") from error
    finally:
        shutil.rmtree(stage, ignore_errors=True)
