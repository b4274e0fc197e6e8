"""What the rest of the package sees of a graph decoder."""

from dataclasses import dataclass

from ...arrays import Ints
from ..arcs import ArcScores
from .batch import Search
from .eisner import Eisner
from .mst import ChuLiuEdmonds


@dataclass(frozen=True)
class GraphDecoder:
    search: Search

    @property
    def projective(self) -> bool:
        return self.search.projective

    def parse(self, arcs: ArcScores, forest: bool = False) -> Ints:
        return self.search.parse(arcs.data, arcs.lengths, None, forest)


DECODERS = {"eisner": GraphDecoder(Eisner()), "mst": GraphDecoder(ChuLiuEdmonds())}
