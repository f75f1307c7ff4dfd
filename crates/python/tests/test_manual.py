import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

import presskit


@pytest.mark.parametrize("page", ["docs/python.md", "crates/python/README.md", "README.md"])
def test_the_manuals_examples_run(page, tmp_path):
    manual = (Path(__file__).parents[3] / page).read_text(encoding="utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    assert examples
    # Each is a script of its own, which a cluster's processes import again. They share the folder.
    for number, example in enumerate(examples):
        script = tmp_path / f"example_{number}.py"
        script.write_text(example, encoding="utf-8")
        subprocess.run([sys.executable, script], cwd=tmp_path, check=True, timeout=600)


def test_the_docstrings_example_runs():
    assert doctest.testmod(presskit) == (0, 2)
