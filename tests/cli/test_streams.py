"""Output in a narrow encoding, and into a pipe that is closed."""

import errno
import io
import os
import subprocess
import sys

import pytest

from core.base.paths import ROOT
from core.cli import COMMANDS, main, simulate, streams
from tests.released import DATA, SMALL


def in_encoding(monkeypatch, encoding, words):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    try:
        assert main(words) == 0
    except SystemExit as end:
        assert end.code == 0
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_every_help_is_printed(monkeypatch, command, encoding):
    assert "--json" in in_encoding(monkeypatch, encoding, [command, "--help-all"])


def test_results_spell_out_only_what_the_encoding_lacks(monkeypatch):
    assert "ρ" in in_encoding(monkeypatch, "utf-8", ["compare", *SMALL])
    narrow = in_encoding(monkeypatch, "cp1252", ["compare", *SMALL])
    assert "rho" in narrow and "\\u" not in narrow


@pytest.mark.slow
def test_a_saved_study_is_run(monkeypatch, tmp_path):
    words = ["run", str(DATA / "saved" / "version-1.curvemap"), "--out", str(tmp_path)]
    narrow = in_encoding(monkeypatch, "cp1252", words)
    assert "rho" in narrow and "The results are in" in narrow and "\\u" not in narrow


def test_no_letter_of_a_name_is_lost():
    streams.spell_out_missing_characters()
    assert "Genève λ ≥ −1 北".encode("cp1252", "spell-out") == b"Gen\xe8ve lambda >= -1 \\u5317"


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_ends_the_command_quietly(unbuffered):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run(
            [sys.executable, "-m", "core", "simulate", "--help"],
            cwd=ROOT,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            stdout=pipe,
            stderr=subprocess.PIPE,
        )
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_closed_pipe_as_windows_reports_it(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))


def test_an_interrupt_gives_no_traceback(monkeypatch):
    def interrupted(arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(simulate, "run", interrupted)
    assert main(["simulate"]) == 130
