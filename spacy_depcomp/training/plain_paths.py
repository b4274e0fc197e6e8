"""Paths with a `$`, which a spaCy config would read as the start of a variable."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..io.errors import describe

VARIABLE = re.compile(r"\$\{\w+[.:][\w.]+\}")


@contextmanager
def plain_paths(settings: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the settings, with a temporary link in place of each path with a `$`.

    An error that is raised meanwhile names the real path.
    """
    awkward = {key: value for key, value in settings.items() if _is_awkward(key, value)}
    if not awkward:
        yield settings
        return
    with TemporaryDirectory() as folder:
        links = {}
        for i, (key, path) in enumerate(awkward.items()):
            # The name's ending tells the file's format.
            link = Path(folder, f"{i}-{Path(path).name.replace('$', '_')}")
            link.symlink_to(Path(path).absolute(), Path(path).is_dir())
            links[key] = str(link)
        try:
            yield settings | links
        except (ValueError, OSError) as error:
            message = describe(error)
            for key, name in links.items():
                message = message.replace(name, awkward[key])
            raise ValueError(message) from None


def _is_awkward(key: str, value: Any) -> bool:
    """Return whether a setting is a path whose `$` starts no config variable."""
    if not (key.startswith("paths.") and isinstance(value, str) and "$" in value):
        return False
    return Path(value).exists() or not VARIABLE.search(value)
