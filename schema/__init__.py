"""All of pfd's Cypher.

``migrations/`` holds the constraints and indexes, ``queries/`` the recipes of ``pfd query``, and
``statements/`` what pfd itself runs, each under a ``// name:`` line. All are written for a loaded
graph, ``(:PfdVertex {id})-[:PFD_EDGE]->()``; `renamed` fits them to an attached network.
"""

import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent
_COMMENT = re.compile(r"^\s*//.*\n", re.MULTILINE)


@cache
def statement(name: str) -> str:
    """``statement("load.edges")`` is the one named ``edges`` in ``statements/load.cypher``."""
    file, title = name.split(".")
    text = (_FOLDER / "statements" / f"{file}.cypher").read_text("utf-8")
    _, *parts = re.split(r"^// name: (\w+)\n", text, flags=re.MULTILINE)
    return _split(parts[parts.index(title) + 1])[0]


def migrations() -> list[list[str]]:
    """The statements that lead to format version 1, to 2, and so on."""
    files = sorted((_FOLDER / "migrations").glob("*.cypher"))
    return [_split(file.read_text("utf-8")) for file in files]


def recipes() -> dict[str, str]:
    """Each recipe's file. Its first line says what it gives."""
    files = sorted((_FOLDER / "queries").glob("*.cypher"), key=lambda file: file.stem)
    return {file.stem: file.read_text("utf-8") for file in files}


def renamed(cypher: str, names: dict[str, str]) -> str:
    """Replace labels, types and keys, which Cypher does not take as parameters.

    One pass, so that a new name is never mistaken for an old one. Comments are left alone.
    """

    def quoted(match: re.Match[str]) -> str:
        name = names.get(match[0], match[0])
        return name if name == match[0] else "`" + name.replace("`", "``") + "`"

    return re.sub(r"//.*|\$?\w+", quoted, cypher)


def _split(text: str) -> list[str]:
    return [part.strip() for part in _COMMENT.sub("", text).split(";") if part.strip()]
