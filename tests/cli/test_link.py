import sys
from importlib.metadata import distribution

import pytest
import spacy
from spacy.cli.info import info_model
from typer.testing import CliRunner

from spacy_depcomp.cli import app
from spacy_depcomp.cli.linking import PACKAGES
from spacy_depcomp.pipeline.loading import BUNDLED


def link(folder):
    return CliRunner().invoke(app, ["link", "--target", str(folder)])


@pytest.fixture
def linked(tmp_path, monkeypatch):
    assert link(tmp_path).exit_code == 0
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for package in PACKAGES:
        sys.modules.pop(package, None)


def test_spacy_loads_and_sources_by_name(linked):
    config = {"components.depcomp.decoder": "mst"}
    nlp = spacy.load("zh_depcomp_sm", config=config)
    assert nlp.get_pipe("depcomp").settings.decoder.name == "mst"
    assert nlp("我们喜欢老师。")[0].dep_
    assert info_model("zh_depcomp_sm")["lang"] == "zh"

    config = spacy.blank("en").config
    config["nlp"]["pipeline"] = ["depcomp"]
    config["components"] = {"depcomp": {"source": "en_depcomp_sm"}}
    assert spacy.util.load_model_from_config(config)("Cats nap.")[0].dep_


def test_every_file_is_recorded_for_uninstalling(linked):
    (linked / "en_depcomp_sm-0.0.dist-info").mkdir()  # from an earlier release
    assert link(linked).exit_code == 0
    names = [name for name, short in PACKAGES.items() if BUNDLED[short].is_dir()]
    recorded = {file.locate() for name in names for file in distribution(name).files}
    assert recorded == {path for path in linked.rglob("*") if path.is_file()}
    assert len(list(linked.glob("*.dist-info"))) == len(names)
    [point] = distribution("en_depcomp_sm").entry_points
    assert point.group == "spacy_models" and point.load().load


def test_another_package_is_not_replaced(tmp_path):
    module = tmp_path / "en_depcomp_sm" / "__init__.py"
    module.parent.mkdir()
    module.write_text("mine")
    result = link(tmp_path)
    assert result.exit_code == 1 and "another package" in result.stderr
    assert module.read_text() == "mine" and len(list(tmp_path.iterdir())) == 1
