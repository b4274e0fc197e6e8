"""A lexicon: words and their classes, from outside the treebank."""

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from ..arrays import Ints, end_to_end
from ..caching import cached_property
from .archive import read_archive, write_archive
from .trie import Trie, fold

FORMAT = 1
MAX_CLASS = 2**16 - 1
# Keys are in lower case, as replacement follows lower-casing.
PLAIN_FORMS = {
    **{chr(code + 0xFEE0): chr(code).lower() for code in range(0x21, 0x7F)},
    **dict.fromkeys("“”„「」〝〞", '"'),
    **dict.fromkeys("‘’『』", "'"),
    **dict.fromkeys("・‧･", "·"),
    "\N{IDEOGRAPHIC SPACE}": " ",
    "\N{HALFWIDTH IDEOGRAPHIC FULL STOP}": "。",
    "\N{HALFWIDTH IDEOGRAPHIC COMMA}": "、",
}


class Lexicon:
    """An immutable table that gives each of its words two class numbers.

    `entries` maps words to their classes, which count from 1. Of words that fold
    alike, the first is kept. `variants` maps characters to those they fold to.

    >>> lexicon = Lexicon({"学习": (3, 7)}, variants={"學": "学", "習": "习"})
    >>> lexicon.classes([lexicon.fold("學習"), "学"]).tolist()
    [[3, 7], [0, 0]]
    """

    def __init__(
        self,
        entries: Mapping[str, tuple[int, int]] | None = None,
        variants: Mapping[str, str] | None = None,
    ) -> None:
        pairs = sorted({**PLAIN_FORMS, **(variants or {})}.items())
        self._set_variants(np.array([(ord(old), ord(new)) for old, new in pairs]))
        folded: dict[str, tuple[int, int]] = {}
        for word, classes in (entries or {}).items():
            if not word or not 0 < min(classes) <= max(classes) <= MAX_CLASS:
                raise ValueError(
                    f"A lexicon entry needs a word and two classes from 1 to "
                    f"{MAX_CLASS}, but got {word!r} with {classes}."
                )
            folded.setdefault(self.fold(word), classes)
        self._set_nodes(*_breadth_first(folded))

    @property
    def is_empty(self) -> bool:
        return len(self._labels) == 1  # the trie's root alone

    def fold(self, text: str) -> str:
        """Return the form under which text is looked up, character for character.

        It has lower case, ASCII for full width, plain quotes, and no variants.
        """
        return fold(text, self._replacements)

    def classes(self, folded_words: list[str]) -> Ints:
        """Return each word's two classes, or zeros if it is absent. Shape (n, 2)."""
        text, ends = end_to_end(folded_words)
        return self.trie.look_up(text, np.append(0, ends)[:-1], ends)

    def entries(self) -> dict[str, tuple[int, int]]:
        """Return the folded words with their classes."""
        parents = np.repeat(np.arange(len(self._labels)), self._n_children).tolist()
        prefixes = [""]
        for parent, label in zip(parents, self._labels[1:].tolist(), strict=True):
            prefixes.append(prefixes[parent] + chr(label))
        rows = zip(prefixes, *self._classes.T.tolist(), strict=True)
        return {word: (first, second) for word, first, second in rows if first}

    def to_bytes(self) -> bytes:
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        arrays = {
            "variants": self._variants,
            "labels": self._labels,
            "n_children": self._n_children,
            "classes": self._classes.T.copy(),  # compresses better by column
        }
        narrowed = {
            name: array.astype(np.min_scalar_type(array.max()))
            for name, array in arrays.items()
        }
        return write_archive(narrowed, FORMAT)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Lexicon":
        lexicon = cls.__new__(cls)
        with read_archive(data, FORMAT, "lexicon") as arrays:
            lexicon._set_variants(arrays["variants"])
            lexicon._set_nodes(
                arrays["labels"], arrays["n_children"], arrays["classes"].T
            )
        lexicon._bytes = bytes(data)
        return lexicon

    def __reduce__(self) -> tuple[Callable[[bytes], "Lexicon"], tuple[bytes]]:
        return Lexicon.from_bytes, (self.to_bytes(),)

    def __deepcopy__(self, memo: dict[int, object]) -> "Lexicon":
        return self

    def _set_variants(self, variants: Ints) -> None:
        old, new = variants.T
        if variants.max() > 0x10FFFF:
            raise ValueError("a variant is not a character")
        self._variants = variants
        self._replacements = np.zeros(int(old.max()) + 1, dtype=np.uint32)
        self._replacements[old] = new

    def _set_nodes(self, labels: Ints, n_children: Ints, classes: Ints) -> None:
        self.trie = Trie(labels, n_children, classes)
        self._labels, self._n_children, self._classes = labels, n_children, classes


def _breadth_first(entries: Mapping[str, tuple[int, int]]) -> tuple[Ints, Ints, Ints]:
    """Return the label, number of children and classes of each node of a trie."""
    prefixes = {word[:end] for word in entries for end in range(1, len(word) + 1)}
    n_children = Counter(prefix[:-1] for prefix in prefixes)
    nodes = ["", *sorted(sorted(prefixes), key=len)]
    return (
        np.array([ord(node[-1]) if node else 0 for node in nodes]),
        np.array([n_children[node] for node in nodes]),
        np.array([entries.get(node, (0, 0)) for node in nodes]),
    )
