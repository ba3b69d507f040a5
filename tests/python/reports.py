"""What the command says on its standard error."""

from pathlib import Path


def notice(done):
    assert done.stderr.startswith("sagitta: note: ") and done.stderr.count("\n") == 1, done.stderr
    return done.stderr


def refusal(run, line):
    """The message of a line that must fail, and leave no file behind."""
    before = set(Path().iterdir())
    said = run(line, status=2).stderr
    assert said.startswith("sagitta: ") and said.count("\n") == 1, said
    assert set(Path().iterdir()) == before
    return said
