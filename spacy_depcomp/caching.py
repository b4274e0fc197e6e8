"""Caches that threads and forked processes can share without a lock."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """A property that is computed once, as `functools.cached_property` is.

        Before Python 3.12 that one holds a lock for all instances of a class, so
        threads wait for each other, and a process forked meanwhile waits for ever.
        """

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute, self.__doc__ = compute, compute.__doc__

        def __set_name__(self, owner: type, name: str) -> None:
            self.name = name

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            # If two threads compute it at once, both get the first one's value.
            return vars(instance).setdefault(self.name, self.compute(instance))
