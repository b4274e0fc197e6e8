import json

import spacy
from spacy.glossary import GLOSSARY

from spacy_depcomp.pipeline.loading import BUNDLED
from spacy_depcomp.pipeline.patches import extend_glossary


def test_every_bundled_label_is_explained(en):
    labels = {"CLAUSE"}
    for folder in filter(lambda folder: folder.is_dir(), BUNDLED.values()):
        labels.update(json.loads((folder / "depcomp" / "cfg").read_bytes())["labels"])
    assert not labels - GLOSSARY.keys()
    assert "relative clause" in spacy.explain("acl:relcl")


def test_no_entry_is_changed(en, monkeypatch):
    monkeypatch.setitem(GLOSSARY, "acl:relcl", "mine")
    monkeypatch.delitem(GLOSSARY, "mark:rel")
    extend_glossary()
    assert spacy.explain("acl:relcl") == "mine" and spacy.explain("mark:rel")
