"""What users may rely on. Entries may be added to the pinned file, never changed."""

import inspect
import json
from importlib.metadata import distribution
from pathlib import Path

import spacy
from typer.main import get_command

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.decoders import graph, transition
from spacy_depcomp.formats.names import Format, Input, Style, TreeInput
from spacy_depcomp.pipeline.loading import OPTIONS
from spacy_depcomp.pipeline.parser import Parser
from spacy_depcomp.tokenizers.chinese.segmenter import Segmenter
from spacy_depcomp.training.configs import preset_names

PINNED = Path(__file__).parent / "data" / "public-surface.json"


def arguments(function):
    return [
        name if p.default is p.empty else f"{name}={p.default!r}"
        for name, p in inspect.signature(function).parameters.items()
    ]


def surface():
    found = {
        "names": spacy_depcomp.__all__,
        "load options": OPTIONS,
        "decoders": [*graph.DECODERS, *transition.DECODERS],
        "presets": preset_names(),
    }
    functions = [getattr(spacy_depcomp, name) for name in spacy_depcomp.__all__]
    functions += [Parser.parse, Parser.nbest, Parser.initialize, Segmenter.add_words]
    functions += [
        Segmenter.add_dictionary,
        Segmenter.remove_words,
        Segmenter.add_splits,
    ]
    found |= {function.__qualname__: arguments(function) for function in functions}
    for point in distribution("spacy-depcomp").entry_points:
        if point.group == "spacy_factories":
            config = spacy.blank("xx").get_factory_meta(point.name).default_config
            found[f"factory {point.name}"] = [f"{k}={v!r}" for k, v in config.items()]
        elif point.group != "console_scripts":
            found[point.name] = arguments(point.load())
    for name, command in get_command(app).commands.items():
        found[f"depcomp {name}"] = [
            flag for p in command.params for flag in (*p.opts, *p.secondary_opts)
        ]
    for choices in (Input, TreeInput, Format, Style):
        found[f"choices of {choices.__name__}"] = [choice.value for choice in choices]
    return {name: list(entries) for name, entries in found.items()}


def test_the_surface_is_as_pinned():
    assert surface() == json.loads(PINNED.read_bytes())
