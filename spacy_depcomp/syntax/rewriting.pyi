from enum import IntEnum

from ..arrays import Ints

class Code(IntEnum):
    BEFORE = 0
    AFTER = 1
    NONE = -1

class Direction(IntEnum):
    HEAD = 0
    CHILD = 1
    LEFT = 2
    RIGHT = 3
    PREVIOUS = 4
    NEXT = 5

class Move(IntEnum):
    STAY = 0
    UNDER = 1
    ABOVE = 2
    INSTEAD = 3

class Step:
    def __init__(
        self, direction: Direction, accepted: bytes, rest: Step | None
    ) -> None: ...

class Rule:
    accepted: bytes
    def __init__(
        self,
        accepted: bytes,
        required: tuple[Step | None, ...],
        forbidden: tuple[Step | None, ...],
        label: int,
        move: Move,
        target: Step | None,
        demoted: int,
    ) -> None: ...

def rewrite(
    stages: list[list[tuple[Rule, ...]]], heads: Ints, codes: Ints, ignored: int
) -> Ints: ...
