"""Neo4j's jars: pinned in ``jars.tsv``, fetched into the user's cache, checked at each start."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from pfd.errors import ServerError
from pfd.servers.home import locked
from pfd.support.progress import stage

LOCK_FILE = Path(__file__).with_name("jars.tsv")

_MAVEN_CENTRAL = "https://repo.maven.apache.org/maven2"
_BROWSER = "neo4j-browser"
_DOWNLOADS_AT_ONCE = 8
_ATTEMPTS = 3
_SILENT_SECONDS = 60


class Jar(NamedTuple):
    """A row of the lock file."""

    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str

    @property
    def path(self) -> Path:
        """Its place in a Maven repository."""
        name = "-".join(filter(None, (self.artifact, self.version, self.classifier)))
        return Path(*self.group.split("."), self.artifact, self.version, f"{name}.jar")


def pinned(browser: bool = False, lock_file: Path = LOCK_FILE) -> list[Jar]:
    """The server's class path, in order."""
    _header, *rows = lock_file.read_text(encoding="utf-8").splitlines()
    jars = (Jar(*row.split("\t")) for row in rows)
    return [jar for jar in jars if browser or jar.artifact != _BROWSER]


def fetch(jars: Sequence[Jar], cache: Path | None = None) -> list[Path]:
    """The files of ``jars``, after downloading each that is missing or differs from its hash."""
    folder = cache or user_cache_path("pfd", appauthor=False) / "jars"
    with locked(folder):
        if missing := [jar for jar in jars if not _is_intact(jar, folder)]:
            _download(missing, folder)
    return [folder / jar.path for jar in jars]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_intact(jar: Jar, cache: Path) -> bool:
    return (cache / jar.path).is_file() and sha256(cache / jar.path) == jar.sha256


def _download(jars: Sequence[Jar], cache: Path) -> None:
    """Download over a few connections that stay open, since opening one costs more than a jar."""
    from multiprocessing.pool import ThreadPool

    import requests
    from requests.adapters import HTTPAdapter
    from urllib3.util import Retry

    mirror = os.environ.get("PFD_MAVEN_MIRROR", "").rstrip("/")
    session = requests.Session()
    when_busy = Retry(_ATTEMPTS, connect=0, read=0, status_forcelist=[429, 503], backoff_factor=1)
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=when_busy))

    def download(jar: Jar) -> None:
        for _ in range(_ATTEMPTS):
            try:
                url = f"{mirror or _MAVEN_CENTRAL}/{jar.path.as_posix()}"
                reply = session.get(url, timeout=_SILENT_SECONDS)
            except OSError as error:  # its full text may hold the mirror's password
                fault = type(error).__name__
                continue
            if hashlib.sha256(reply.content).hexdigest() == jar.sha256:
                (cache / jar.path).parent.mkdir(parents=True, exist_ok=True)
                (cache / jar.path).write_bytes(reply.content)
                return
            fault = "it differs from its pinned SHA-256" if reply.ok else "not served there"
        raise ServerError(
            f"cannot download {jar.path.name} from {'the mirror' if mirror else 'Maven Central'} "
            f"({fault}); check the network and PFD_MAVEN_MIRROR, or set NEO4J_URI"
        )

    # Unlike an executor's threads, a pool's do not hold up the exit after Ctrl-C.
    with (
        stage("Downloading Neo4j", len(jars)) as advance,
        session,
        ThreadPool(_DOWNLOADS_AT_ONCE) as pool,
    ):
        for _ in pool.imap_unordered(download, jars):
            advance(1)
