"""Write each config of presets/ from base.template there and its entry in PRESETS.

python configs/make_presets.py
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Preset:
    about: str
    decoder: str
    model: dict[str, Any]
    epochs: int = 10
    batch_words: int = 250
    beam_width: int = 1


def model(name: str, split_tags: int = 30, **settings: Any) -> dict[str, Any]:
    architecture = f"depcomp.{name}.v1"
    return {"@architectures": architecture, **settings, "split_tags": split_tags}


def arcs(about: str, learner: str, templates: str, epochs: int) -> Preset:
    settings = model("SparseArcs", learner=learner, templates=templates)
    return Preset(f"{about} Any graph decoder fits.", "eisner", settings, epochs)


def transitions(
    about: str, system: str, learner: str, templates: str, epochs: int
) -> Preset:
    settings = model(
        "SparseTransitions", system=system, learner=learner, templates=templates
    )
    return Preset(about, system, settings, epochs)


def feed_forward(
    about: str, epochs: int, beam_width: int = 1, **changes: Any
) -> Preset:
    settings = model(
        "FeedForward",
        system="arc_standard",
        width=200,
        depth=1,
        activation="cube",
        dropout=0.5,
        templates=None,
        vector_features=None,
        perceptron_after=None,
    )
    return Preset(about, "arc_standard", settings | changes, epochs, 700, beam_width)


PRESETS = {
    "generative": Preset(
        "Eisner's (1996) model C. It counts once, at the start: the epochs are the "
        "tagger's.",
        "eisner2",
        model("Generative", split_tags=60),
        epochs=4,
    ),
    "maxent": arcs(
        "Maximum entropy on pairs of words (Xin et al. 2009).",
        "maxent",
        "xin",
        epochs=3,
    ),
    "mira": arcs("MIRA (McDonald et al. 2005).", "mira", "mcdonald", epochs=5),
    "perceptron": arcs(
        "The averaged structured perceptron (Collins 2002).",
        "perceptron",
        "mcdonald",
        epochs=5,
    ),
    "arc_eager": transitions(
        "A perceptron over arc-eager actions, with a dynamic oracle.",
        "arc_eager",
        "perceptron",
        "stack",
        epochs=10,
    ),
    "arc_eager_root_last": transitions(
        "Hinge loss over arc-eager actions, with ROOT at the end of the buffer.",
        "arc_eager_root_last",
        "hinge",
        "stack",
        epochs=10,
    ),
    "list_based": transitions(
        "Covington's list-based system, which builds crossing arcs, with hinge loss.",
        "list_based",
        "hinge",
        "stack",
        epochs=8,
    ),
    "yamada": transitions(
        "Yamada and Matsumoto 2003, with hinge loss.",
        "yamada",
        "hinge",
        "window",
        epochs=8,
    ),
    "chen_manning": feed_forward(
        "The feed-forward parser of Chen and Manning 2014.", epochs=10
    ),
    "guo": feed_forward(
        "Guo et al. 2014: clusters of word vectors as sparse features. Set "
        "paths.vectors,\nor the vectors are counted from the training text.",
        epochs=7,
        vector_features="clustered",
    ),
    "weiss": feed_forward(
        "Weiss et al. 2015: two hidden layers, then a perceptron trained with a beam.",
        epochs=7,
        beam_width=8,
        depth=2,
        activation="relu",
        dropout=0.3,
        perceptron_after=6,
    ),
    "zhang_zhang": feed_forward(
        "Zhang and Zhang 2015: sparse features join the feed-forward output layer.",
        epochs=6,
        templates="stack",
    ),
}


def config_text(preset: Preset) -> str:
    """Return the base template, with each `<field>` filled in from the preset."""
    lines = (f"{key} = {json.dumps(value)}" for key, value in preset.model.items())
    about = preset.about.replace("\n", "\n# ")
    fields = vars(preset) | {"about": about, "model": "\n".join(lines)}
    text = (FOLDER / "presets" / "base.template").read_text("utf-8")
    for name, value in fields.items():
        text = text.replace(f"<{name}>", str(value))
    return text


if __name__ == "__main__":
    for name, preset in PRESETS.items():
        (FOLDER / "presets" / f"{name}.cfg").write_bytes(config_text(preset).encode())
