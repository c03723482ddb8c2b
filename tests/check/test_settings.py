# SPDX-License-Identifier: GPL-2.0
"""The reader of settings. version1.toml is a stored file, which every release must read alike."""

import random
from pathlib import Path

import pytest
from vckms_check.errors import CannotCheck
from vckms_check.settings import Launch, Settings

HERE = Path(__file__).parent
STORED = (HERE / "version1.toml").read_bytes()


@pytest.mark.parametrize("data", [STORED, b"\xef\xbb\xbf" + STORED, STORED.replace(b"\n", b"\r\n")])
def test_version_1(data):
    settings = Settings(["p"], data)
    assert settings.patience == 7.5
    assert settings.launch_for("idle", "full") == Launch(["p", "-a"], {"A": "1"}, {"a/b": "x\n"})
    assert settings.launch_for("offload-pq", "full").plus(settings.hdr) == Launch(
        ["p", "-a", "-b", "--hdr"], {"A": "2"}, {"a/b": "x\n"})
    assert settings.hdr["command"] == "switch {connector}"
    assert settings.reason("known", "bad-link", "amdgpu-dcn3") == "ignores it"
    assert not settings.reason("known", "bad-link", "full")
    assert not settings.reason("skip", "bad-link", "amdgpu-dcn3")
    assert not settings.reason("known", "bad-link", "amdgpu-dcn3", ended=True)
    assert settings.reason("known", "dropout", "full", ended=True) == "aborts"
    assert settings.reason("skip", "idle", "full") == "has a clock"


def test_shipped_files():
    paths = list((HERE.parents[1] / "check/programs").glob("*.toml"))
    assert len(paths) >= 5
    assert all(Settings(["p"], path.read_bytes()).hdr for path in paths)


@pytest.mark.parametrize("text", [
    "version = 2", "version = true", "patience = 1", "version = 1\npatience = 0",
    "version = 1\nargument = []", "version = 1\narguments = 'a'", "version = 1\nenvironment.A = 1",
    "version = 1\nfiles.'../x' = ''", "version = 1\n[hdr]\nknown = 'x'", "version = 1\n[scenario]",
    "version = 1\n[[scenario]]\nknown = 'x'",
    "version = 1\n[[scenario]]\nnames = ['a']\nknown = ''",
    "version = 1\nfiles.'~/x' = ''", "version = 1\n[[scenario]]\nnames = ['a']\ncards = []",
    "version = 1\narguments = " + "[" * 5000, "version = 1".encode("utf-16").decode("latin-1"),
])
def test_refused(text):
    with pytest.raises(CannotCheck):
        Settings(["p"], text.encode("latin-1"))


def test_damage_is_refused_or_usable():
    chance, read = random.Random(1), 0
    for _ in range(1000):
        lines = STORED.splitlines()
        one, other = chance.randrange(len(lines)), chance.choice(lines)
        crossed = lines[one].split(b"=")[0] + other[other.find(b"=") :]
        lines[one] = chance.choice([b"", other, crossed, lines[one][:-1] + chance.randbytes(1)])
        try:
            settings = Settings(["p"], b"\n".join(lines))
        except CannotCheck:
            continue
        launch = settings.launch_for("offload-pq", "amdgpu-dcn3").plus(settings.hdr)
        assert all(isinstance(each, str) for each in [*launch.command, *launch.files.values()])
        read += 1
    assert 100 < read < 900
