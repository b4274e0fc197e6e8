import shutil
import subprocess
import sys

import spacy_depcomp


def test_importing_it_says_what_to_do(tmp_path):
    (tmp_path / "spacy_depcomp").mkdir()
    shutil.copy(spacy_depcomp.__file__, tmp_path / "spacy_depcomp")
    command = [sys.executable, "-c", "import spacy_depcomp"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "pip install -e ." in result.stderr.splitlines()[-1]
