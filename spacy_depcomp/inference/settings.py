"""How the component parses. These values come from the config, not the weights."""

from dataclasses import dataclass

from ..decoders.graph import GraphDecoder
from ..decoders.registry import Decoder, get_decoder
from ..decoders.transition.decoder import MAX_BEAM_WIDTH
from .clauses.splitters import Splitter

# Decoding and confidence are cubic in a sentence's length.
LONGEST_MAX_LENGTH = 1000
MAX_THREADS = 256
# When a single line break ends a sentence.
LINE_BREAKS = ("auto", "always", "never")
SCHEMES = ("ud", "clearnlp")


@dataclass(frozen=True)
class Settings:
    decoder: Decoder
    beam_width: int
    max_length: int
    hierarchical: bool
    clause_marks: str
    splitter: Splitter
    line_breaks: str = "auto"
    threads: int = 1
    markup: bool = True
    scheme: str = "ud"

    def __post_init__(self) -> None:
        for name, most in (
            ("beam_width", MAX_BEAM_WIDTH),
            ("max_length", LONGEST_MAX_LENGTH),
            ("threads", MAX_THREADS),
        ):
            if not 1 <= (value := getattr(self, name)) <= most:
                raise ValueError(f"{name} must be from 1 to {most}, not {value}.")
        for name, choices in (("line_breaks", LINE_BREAKS), ("scheme", SCHEMES)):
            if (value := getattr(self, name)) not in choices:
                raise ValueError(
                    f"{name} must be one of {', '.join(choices)}, not {value!r}."
                )
        if "、" in self.clause_marks:
            raise ValueError(
                "clause_marks cannot hold 、, which only separates list items."
            )

    @property
    def graph_decoder(self) -> GraphDecoder:
        """The decoder, or else the exact graph decoder that builds the same trees."""
        decoder = self.decoder
        if not isinstance(decoder, GraphDecoder):
            decoder = get_decoder("eisner" if decoder.projective else "mst")
        assert isinstance(decoder, GraphDecoder)
        return decoder
