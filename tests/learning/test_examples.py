import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from comparison import assert_near

EXAMPLES = Path(__file__).parents[2] / "examples" / "python"


@pytest.fixture
def variables_of(tmp_path, monkeypatch):
    def run(example):
        picture = tmp_path / "picture.png"
        monkeypatch.setattr(sys, "argv", [example, str(picture)])
        variables = runpy.run_path(str(EXAMPLES / example))
        assert picture.read_bytes().startswith(b"\x89PNG")
        return variables

    return run


def test_the_fit_is_that_of_the_normal_equations(variables_of):
    found = variables_of("fill_gaps.py")
    basis = np.kron(np.diag(found["spread"]), [[1], [1j]])
    matrix = found["stations"].synthesize(basis) / found["noise"]
    normal = matrix @ matrix.T + 2 * np.eye(len(basis))
    x = np.linalg.solve(normal, matrix @ found["observed"].numpy() / found["noise"])
    assert_near(found["fitted"], found["globe"].synthesize(x @ basis), 1e-3)


def test_the_sensitivity_predicts_a_change(variables_of, capsys):
    variables_of("sensitivity.py")
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(1, abs=0.01)
