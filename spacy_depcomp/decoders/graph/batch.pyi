from ...arrays import Floats, Ints

class NoTreeError(ValueError): ...

class Search:
    projective: bool
    exact: bool
    def parse(
        self, data: Floats, lengths: Ints, siblings: Floats | None, forest: bool
    ) -> Ints: ...
