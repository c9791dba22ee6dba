"""The folder that holds the managed servers' data, and the password that they share."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from platformdirs import user_data_path

from pfd.errors import ServerError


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


def write_private(path: Path, text: str) -> None:
    """Write a file that only the user can read, and that appears whole or not at all."""
    draft = path.with_name(path.name + ".new")
    flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    with os.fdopen(os.open(draft, flags, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make ``folder``, and keep other threads and processes out. A dead holder's lock is free."""
    from filelock import FileLock  # slow to import, and not needed while the servers are up

    with _file_errors():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / "pfd.lock"):
            yield


@contextmanager
def _file_errors() -> Iterator[None]:
    """Turn a full disk or a forbidden folder into one line."""
    try:
        yield
    except OSError as error:
        raise ServerError(f"cannot use the managed servers' files: {error}") from error
