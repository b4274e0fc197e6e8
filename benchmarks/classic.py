"""Train and score the presets, and write the table of docs/figures.md.

    python benchmarks/classic.py TREEBANKS FOLDER [--docs docs/figures.md]

Pipelines go into FOLDER, and those that are there already are not trained again.
A treebank's tagger is trained once, and shared. No tokenizer is trained, since the
table is for gold words and sentences. Times are process times.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from time import process_time

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.initialize import init_nlp
from spacy.training.loop import train
from spacy.util import load_config

import spacy_depcomp
from spacy_depcomp.evaluation.scores import score
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_sentences
from spacy_depcomp.formats.sentence import Sentence
from spacy_depcomp.training.configs import FOLDER, preset_names
from spacy_depcomp.trees.validate import crossing_arcs

# Each treebank's language, its tagger's epochs, and its presets with their decoders.
GRAPH_DECODERS = ("down2up", "up2down", "greedy_mst", "mst", "eisner")
RUNS = {
    "zh_gsdsimp": ("Chinese", 6, [(preset, None) for preset in preset_names()]),
    "en_ewt": ("English", 2, [("maxent", decoder) for decoder in GRAPH_DECODERS]),
    "la_perseus": ("Latin", 8, [("arc_eager_root_last", None), ("list_based", None)]),
}
MEASURES = ["UAS", "LAS", "DA", "RA", "CM", "words/s"]
HEADER = [
    *("preset", "decoder", *MEASURES, *(f"*{name}*" for name in MEASURES)),
    *("crossing arcs", "training"),
]


def trained(preset: str, stem: Path, path: Path, tagger: Path | int) -> Path:
    """Train the preset behind the tagger at a path, or only its tagger for epochs."""
    if (path / "seconds").exists():
        return path
    config = load_config(FOLDER / "presets" / f"{preset}.cfg")
    data, dev = (Path(f"{stem}-{part}.conllu") for part in ("train", "dev"))
    config["paths"].update(train=str(data), dev=str(dev if dev.exists() else data))
    config["training"]["eval_frequency"] = 10**9  # the last weights are kept
    if isinstance(tagger, Path):
        config["components"]["tagger"] = {"source": str(tagger)}
        config["training"]["frozen_components"] = ["tagger"]
    else:
        del config["components"]["depcomp"]
        config["nlp"]["pipeline"] = ["tagger"]
        config["training"]["max_epochs"] = tagger
    start = process_time()
    nlp, _ = train(init_nlp(config), stdout=sys.stderr)
    path.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(path)
    (path / "seconds").write_text(f"{process_time() - start:.0f}")
    return path


def parsed(nlp: Language, gold: list[Sentence], tagged: bool) -> tuple[list, float]:
    """The sentences as parsed, and the words a second."""
    docs = [
        Doc(
            nlp.vocab,
            words=sentence.forms,
            pos=sentence.upos if tagged else None,
            sent_starts=[i == 0 for i in range(len(sentence))],
        )
        for sentence in gold
    ]
    start = process_time()
    docs = list(nlp.pipe(docs, disable=["tagger"] if tagged else []))
    speed = sum(map(len, docs)) / (process_time() - start)
    return [sentence for doc in docs for sentence in to_sentences(doc)], speed


def rows(treebank: str, treebanks: Path, folder: Path) -> Iterator[list[str]]:
    language, epochs, runs = RUNS[treebank]
    stem, folder = treebanks / f"{treebank}-ud", folder / treebank
    tagger = trained("maxent", stem, folder / "tagger", epochs)
    gold = list(read_treebank(f"{stem}-test.conllu"))
    heads = np.concatenate([sentence.heads for sentence in gold])
    crosses = np.concatenate([crossing_arcs(sentence.heads) for sentence in gold])
    for i, (preset, decoder) in enumerate(runs):
        path = trained(preset, stem, folder / preset, tagger)
        nlp = spacy_depcomp.load(path, decoder=decoder)
        row = [f"`{preset}`", f"`{nlp.get_pipe('depcomp').settings.decoder.name}`"]
        for tagged in (True, False):
            system, speed = parsed(nlp, gold, tagged)
            s = score(gold, system)
            row += [f"{value:.1f}" for value in (s.uas, s.las, s.da, s.ra, s.cm)]
            row.append(f"{round(speed, -2):,.0f}")
            if tagged:
                is_right = np.concatenate([each.heads for each in system]) == heads
        if i == 0:
            title = [f"**{language}**", f"tagger: {s.upos:.1f}% right"]
            yield [*title, *[""] * (len(HEADER) - 3), _seconds(tagger)]
        yield [*row, f"{is_right[crosses].sum()}/{crosses.sum()}", _seconds(path)]


def _seconds(path: Path) -> str:
    return (path / "seconds").read_text() + " s"


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebanks", type=Path)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--docs", type=Path, help="Replace the table in this page.")
    args = cli.parse_args()
    table = [HEADER, ["---"] * 2 + ["--:"] * (len(HEADER) - 2)]
    for treebank in RUNS:
        for row in rows(treebank, args.treebanks, args.folder):
            print(*row, sep="\t", flush=True)
            table.append(row)
    if args.docs:
        text = "".join(f"| {' | '.join(row)} |\n" for row in table)
        old_table = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end -->)", re.DOTALL)
        page = old_table.sub(text, args.docs.read_text(encoding="utf-8"))
        args.docs.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
