"""Keeps a frozen encoder's output on disk, so that training computes it only once."""

import hashlib
import sqlite3
from pathlib import Path

import numpy as np

from ...arrays import Floats


class FeatureCache:
    """`source` tells encoders apart, so that several can share a folder."""

    def __init__(self, folder: Path, source: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        name = hashlib.sha256(source.encode()).hexdigest()[:16]
        self.database = sqlite3.connect(folder / f"{name}.sqlite", timeout=600)
        self.database.execute("PRAGMA synchronous = OFF")
        self.database.execute(
            "CREATE TABLE IF NOT EXISTS features (ids BLOB PRIMARY KEY, data BLOB)"
        )

    def get(self, ids: bytes) -> Floats | None:
        """A window's features in half precision, flat."""
        query = "SELECT data FROM features WHERE ids = ?"
        row = self.database.execute(query, [ids]).fetchone()
        return None if row is None else np.frombuffer(row[0], dtype=np.float16)

    def update(self, features: dict[bytes, Floats]) -> None:
        rows = [(ids, array.tobytes()) for ids, array in features.items()]
        with self.database:
            self.database.executemany("REPLACE INTO features VALUES (?, ?)", rows)
