"""English lemmas and irregular forms, from WordNet. NOTICE credits it.

The package ships them in `wordnet.json.gz`. To compile that file again, install
the `train` extra and run `python -m spacy_depcomp.resources.wordnet`.
"""

import gzip
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import srsly

from .lexicon_sources import package_file

PATH = Path(__file__).with_suffix(".json.gz")
WORDNET_CLASSES = {"NOUN": "noun", "VERB": "verb", "ADJ": "adj", "ADV": "adv"}


@dataclass(frozen=True)
class WordClass:
    """The lemmas of one part of speech, in lower case."""

    lemmas: frozenset[str]
    irregular: dict[str, list[str]]  # a form's lemmas: "axes" has "ax" and "axis"


@cache
def english_word_classes() -> dict[str, WordClass]:
    """Return the words of each open class, by its UD tag."""
    return {
        upos: WordClass(frozenset(entry["lemmas"].split()), entry["irregular"])
        for upos, entry in json.loads(gzip.decompress(PATH.read_bytes())).items()
    }


def compile_word_classes() -> bytes:
    """Return the content of the shipped file, from spacy-lookups-data's WordNet."""
    index, exceptions = (
        dict(srsly.read_gzip_json(package_file("spacy_lookups_data", name)))
        for name in ("data/en_lemma_index.json.gz", "data/en_lemma_exc.json.gz")
    )
    entries = {}
    for upos, name in WORDNET_CLASSES.items():
        lemmas = {word for word in index[name] if word.isalpha() and len(word) > 1}
        # WordNet's exceptions also name lemmas that it does not list, many misspelt.
        irregular = {
            form: listed
            for form, options in exceptions[name].items()
            if form.isalpha() and (listed := [o for o in options if o in lemmas])
        }
        entries[upos] = {"lemmas": " ".join(sorted(lemmas)), "irregular": irregular}
    return gzip.compress(json.dumps(entries, sort_keys=True).encode(), mtime=0)


if __name__ == "__main__":
    PATH.write_bytes(compile_word_classes())
