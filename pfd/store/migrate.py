"""The stored format's version, and the migrations that raise it."""

from pfd import schema
from pfd.errors import StateError
from pfd.store.database import Database


def open_format(db: Database, create: bool = False) -> None:
    """Bring what is stored up to date. Only ``create`` touches a database where pfd has nothing."""
    migrations = schema.migrations()
    version = db.read(schema.statement("catalog.version"))[0]["version"]
    if version > len(migrations):
        raise StateError(
            f"the database has pfd's format {version}, and this pfd knows {len(migrations)}; "
            "upgrade pfd"
        )
    if version or create:
        for reached, statements in enumerate(migrations[version:], version + 1):
            for statement in statements:
                db.define(statement)
            await_indexes(db)
            db.write(schema.statement("catalog.set_version"), version=reached)


def await_indexes(db: Database) -> None:
    """Only pfd's: another index may take hours to fill, or have failed."""
    for row in db.read(schema.statement("catalog.indexes")):
        db.read(schema.statement("catalog.await_index"), index=row["name"])
