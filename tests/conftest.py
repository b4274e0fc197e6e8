from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of treebanks and peers, which is no part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("needs the treebanks in ../shared")
    return SHARED
