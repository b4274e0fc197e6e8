"""Keeps a frozen encoder's output on disk, so that training computes it only once."""

import hashlib
import os
import sqlite3
import threading
from pathlib import Path

import numpy as np

from ...arrays import Floats


class FeatureCache:
    """Stores each window's features in a folder. `source` tells encoders apart."""

    def __init__(self, folder: Path, source: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        name = hashlib.sha256(source.encode()).hexdigest()[:16]
        self.path, self._this_thread = folder / f"{name}.sqlite", threading.local()
        self._database().execute(
            "CREATE TABLE IF NOT EXISTS features (ids BLOB PRIMARY KEY, data BLOB)"
        )

    def get(self, ids: bytes) -> Floats | None:
        """Return a window's features, flat and in half precision, if they are kept."""
        query = "SELECT data FROM features WHERE ids = ?"
        row = self._database().execute(query, [ids]).fetchone()
        return None if row is None else np.frombuffer(row[0], dtype=np.float16)

    def update(self, features: dict[bytes, Floats]) -> None:
        rows = [(ids, array.tobytes()) for ids, array in features.items()]
        with self._database() as database:
            database.executemany("REPLACE INTO features VALUES (?, ?)", rows)

    def _database(self) -> sqlite3.Connection:
        """Return a connection, of which each thread and process needs its own."""
        connections, process = vars(self._this_thread), str(os.getpid())
        if process not in connections:
            connections[process] = sqlite3.connect(self.path, timeout=600)
            connections[process].execute("PRAGMA synchronous = OFF")
        return connections[process]
