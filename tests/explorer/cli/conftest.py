import json
from dataclasses import dataclass

import pytest

from explorer.cli.main import DEBUG_VARIABLE, main

# On a line: request 0 collects at 1 and 2 and delivers at 3, request 1 goes from 2 to 4.
# One vehicle drives 8 and carries 6; with a capacity of 4 it must turn back once, and drives 10.
LINE = """\
2 4
0 0 0 0 0 100 0 -1 -1
1 1 0 2 0 100 0 0 0
2 2 0 2 0 100 0 0 0
3 3 0 -4 0 100 0 1 0
4 2 0 2 0 100 0 0 1
5 4 0 -2 0 100 0 1 1
"""


@dataclass(frozen=True)
class CommandOutput:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def mpdptw(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in a fresh folder that holds line.txt."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(DEBUG_VARIABLE, raising=False)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    (tmp_path / "line.txt").write_text(LINE)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return CommandOutput(ended.value.code, *capsys.readouterr())

    return run
