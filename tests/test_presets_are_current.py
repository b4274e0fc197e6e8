import runpy
from pathlib import Path

CONFIGS = Path(__file__).parents[1] / "configs"


def test_the_presets_are_as_their_generator_writes_them():
    script = runpy.run_path(str(CONFIGS / "make_presets.py"))
    expected = {name: script["config_text"](p) for name, p in script["PRESETS"].items()}
    found = {p.stem: p.read_text("utf-8") for p in CONFIGS.glob("presets/*.cfg")}
    assert found == expected, "Run: python configs/make_presets.py"
