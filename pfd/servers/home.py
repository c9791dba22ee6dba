"""The folder that holds the managed servers' data, and the password that they share."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

from platformdirs import user_data_path

from pfd.errors import ServerError

_LOCK_SECONDS = 1800  # the holder may be downloading Neo4j, and then waiting for its recovery


@dataclass(frozen=True)
class Home:
    """One set of managed servers. Homes share nothing but the cache of jars."""

    path: Path

    @classmethod
    def current(cls) -> Self:
        """The home that ``PFD_HOME`` names, or else the user's data folder."""
        named = os.environ.get("PFD_HOME")
        return cls(Path(named or user_data_path("pfd", appauthor=False)).expanduser().resolve())

    @property
    def neo4j(self) -> Path:
        return self.path / "neo4j"

    @property
    def prefect(self) -> Path:
        return self.path / "prefect"

    @property
    def password_file(self) -> Path:
        return self.path / "password"

    def password(self) -> str:
        """The servers' password, generated on first use."""
        with _file_errors():
            if not self.password_file.exists():
                self._generate_password()
            return self.password_file.read_text(encoding="utf-8").strip()

    def _generate_password(self) -> None:
        with locked(self.path):
            if self.password_file.exists():  # another command was quicker
                return
            if (self.neo4j / "data").exists():  # a new password would not open it
                raise ServerError(
                    f"{self.password_file} is missing; restore it, or run `pfd db stop` and "
                    f"delete {self.neo4j} with the graphs in it"
                )
            write_private(self.password_file, secrets.token_hex(16))


def write_private(path: Path, content: str | bytes) -> None:
    """Write a file that only the user can read, and that appears whole or not at all."""
    draft = path.with_name(path.name + ".new")
    with open(draft, "wb", opener=partial(os.open, mode=0o600)) as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make ``folder``, and keep other threads and processes out. A dead holder's lock is free."""
    from filelock import FileLock, Timeout  # slow to import, and not needed once the servers are up

    with _file_errors():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            lock = FileLock(folder / "pfd.lock").acquire(timeout=_LOCK_SECONDS)
        except Timeout as error:
            raise ServerError(
                f"another pfd has kept {folder} locked for {_LOCK_SECONDS:g} seconds; "
                "end it, or run this again to wait longer"
            ) from error
        with lock:
            yield


@contextmanager
def _file_errors() -> Iterator[None]:
    """Turn a full disk or a forbidden folder into one line."""
    try:
        yield
    except OSError as error:
        raise ServerError(f"cannot use the managed servers' files: {error}") from error
