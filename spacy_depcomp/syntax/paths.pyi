from .tree import Tree

class Paths:
    def __init__(self, tree: Tree) -> None: ...
    def probability(
        self, predicate: int, subject: int | None, obj: int | None
    ) -> float | None: ...
