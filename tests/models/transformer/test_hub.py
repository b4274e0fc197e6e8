"""Fetching encoders, from a mock of Hugging Face's hub on the loopback address."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from spacy_depcomp.models.transformer.encoder import Encoder
from spacy_depcomp.training.encoders import encoder_name

NAME, OLD, NEW = "some/bert", "a" * 40, "b" * 40


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.requests.append(self.path)
        revision, _, name = self.path.partition(f"/{NAME}/resolve/")[2].partition("/")
        commit = self.server.main if revision == "main" else revision
        folder = self.server.commits.get(commit)
        is_found = folder and (folder / name).is_file()
        data = (folder / name).read_bytes() if is_found else b""
        self.send_response(200 if is_found else 404)
        if not (is_found or self.server.is_mirror):
            error = "EntryNotFound" if folder else "RevisionNotFound"
            self.send_header("X-Error-Code", error)
        self.send_header("X-Repo-Commit", commit)
        self.send_header("ETag", hashlib.sha256(data).hexdigest())
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        return data

    def do_GET(self):
        self.wfile.write(self.do_HEAD())

    def log_message(self, *args):
        pass


@pytest.fixture
def hub(write_bert, tmp_path, monkeypatch):
    """It has two commits with different weights, and its main branch is the older."""
    from huggingface_hub import constants, hf_hub_url

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.commits = {x: write_bert(tmp_path / x, i) for i, x in enumerate([OLD, NEW])}
    server.main, server.requests, server.is_mirror = OLD, [], False
    url = f"http://127.0.0.1:{server.server_port}"
    template = url + "/{repo_id}/resolve/{revision}/{filename}"
    monkeypatch.setattr(constants, "ENDPOINT", url)
    monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_IMPLICIT_TOKEN", True)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
    assert hf_hub_url(NAME, "config.json").startswith(url)
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def pinned(hub, monkeypatch):
    """The older commit is pinned, as those of the bundled pipelines are."""
    from spacy_depcomp.models.transformer.hub import PINS, Pin

    weights = hashlib.sha256((hub.commits[OLD] / "model.safetensors").read_bytes())
    return lambda commit=OLD: monkeypatch.setitem(
        PINS, NAME, Pin(commit, weights.hexdigest())
    )


def commit_of(name):
    return Encoder(name, ((1,),), False).checkpoint.folder.path.name


def move_main(hub):
    """Another program then notices, which moves the branch in the cache too."""
    from huggingface_hub import hf_hub_download

    hub.main = NEW
    hf_hub_download(NAME, "config.json")
    hub.requests.clear()


def test_a_pin_outlasts_a_move_of_the_main_branch(hub, pinned):
    pinned()
    hub.main = NEW
    assert commit_of(NAME) == OLD
    move_main(hub)
    assert commit_of(NAME) == OLD and not hub.requests


def test_a_pin_is_fetched_when_the_cache_has_other_weights(hub, pinned):
    hub.main = NEW
    assert commit_of(NAME) == NEW
    pinned()
    assert commit_of(NAME) == OLD


def test_a_mirror_with_only_the_main_branch_serves_once(hub, pinned):
    pinned("c" * 40)
    hub.is_mirror = True
    assert commit_of(NAME) == OLD
    hub.requests.clear()
    assert commit_of(NAME) == OLD and not hub.requests


def test_training_saves_the_revision(hub):
    assert (saved := encoder_name(NAME)) == f"{NAME}@{OLD}"
    move_main(hub)
    assert commit_of(saved) == OLD and not hub.requests
    assert commit_of(f"{NAME}@{NEW}") == NEW


@pytest.mark.parametrize("revision", ["v2", "c" * 40])
def test_training_refuses_an_unknown_revision(hub, revision):
    assert commit_of(NAME) == OLD
    with pytest.raises(OSError, match="could not be"):
        encoder_name(f"{NAME}@{revision}")


def test_an_unpinned_encoder_loads_offline_after_a_move(hub, monkeypatch):
    assert commit_of(NAME) == OLD
    move_main(hub)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    assert commit_of(NAME) == OLD


def test_an_unknown_encoder_is_named(hub):
    with pytest.raises(OSError, match="'no/such' is not a folder, and could not be"):
        commit_of("no/such")


@pytest.mark.parametrize("kind", ["pickled", "sharded"])
def test_other_weight_files_are_fetched_once(transformer_extra, hub, kind):
    torch, transformers = transformer_extra
    folder = hub.commits[OLD]
    expected = Encoder(str(folder), ((1,),), False).checkpoint.checksum
    model = transformers.AutoModel.from_pretrained(folder)
    (folder / "model.safetensors").rename(folder / "unused")
    if kind == "pickled":
        torch.save(model.state_dict(), folder / "pytorch_model.bin")
    else:
        model.save_pretrained(folder, max_shard_size="10KB")
    assert commit_of(NAME) == OLD
    hub.requests.clear()
    assert Encoder(NAME, ((1,),), False).checkpoint.checksum == expected
    assert not hub.requests
