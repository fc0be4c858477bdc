import subprocess
import sys

import pytest

from heliotwin.twin.cache import cached_folder, cached_result


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HELIOTWIN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_result_is_computed_once_for_each_key():
    assert [cached_result("kind", key, lambda n=n: n) for n, key in enumerate("aab")] == [0, 0, 2]


def test_a_damaged_entry_is_rebuilt(cache, caplog):
    cached_result("kind", "a", lambda: "first")
    file = cache / "kind" / "a" / "result.pickle"
    file.write_bytes(file.read_bytes().replace(b"first", b"wrong"))
    assert cached_result("kind", "a", lambda: "again") == "again"
    assert "damaged" in caplog.text


def test_a_failed_build_leaves_nothing(cache):
    def build(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cached_folder("kind", "a", build)
    assert list((cache / "kind").iterdir()) == []


def test_an_unwritable_cache_is_named_and_the_work_goes_on(cache, caplog):
    cache.write_text("a file is in the way")
    assert cached_result("kind", "a", lambda: 5) == 5
    assert "HELIOTWIN_CACHE" in caplog.text


def test_processes_that_race_all_get_the_one_entry(cache, tmp_path):
    # Each builder waits until all are building, so the race is certain.
    script = """
import os, pathlib, sys, time
from heliotwin.twin.cache import cached_result
def compute():
    meeting = pathlib.Path(sys.argv[1])
    (meeting / f"{os.getpid()}.here").touch()
    for _ in range(3000):
        if len(list(meeting.glob("*.here"))) == 4:
            return os.getpid()
        time.sleep(0.01)
print(cached_result("kind", "a", compute))
"""
    racers = [subprocess.Popen([sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE) for _ in range(4)]
    (winner,) = {int(racer.communicate()[0]) for racer in racers}
    assert winner in [racer.pid for racer in racers]
    assert [entry.name for entry in (cache / "kind").iterdir()] == ["a"]
