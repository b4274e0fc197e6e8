from spacy.tokens import Span

from .tree import Tree

class Phrases:
    def __init__(self, tree: Tree, is_chinese: bool) -> None: ...
    def of(
        self, first: int | None, predicate: int
    ) -> list[tuple[int, Span]] | list[tuple[None, None]]: ...
    def with_prepositions(
        self, arguments: list[int], predicate: int
    ) -> list[tuple[str, Span]]: ...
