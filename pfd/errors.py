"""Every error that pfd raises on purpose. A message is one line: the cause, then the way out."""


class PfdError(Exception):
    """The work could not be done."""

    exit_status = 1


class InputError(PfdError, ValueError):
    """A file, graph, name or option is not what pfd can work with."""

    exit_status = 2


class ServerError(PfdError):
    """Neo4j, Prefect or Dask could not be started or reached, or refused the work."""


class StateError(PfdError):
    """A stored graph is not in a state that allows the work: busy, half-written or changed."""


class MismatchError(PfdError):
    """Factors, multiplied back, do not give the graph."""


def require(holds: object, otherwise: str) -> None:
    """One step of checking an answer against its graph."""
    if not holds:
        raise MismatchError(otherwise)
