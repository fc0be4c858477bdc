import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# One cache for the suite and its subprocesses, apart from the user's. Entries are keyed by the code that made them.
os.environ["HELIOTWIN_CACHE"] = str(ROOT / ".pytest_cache" / "heliotwin")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public data, which is not part of the project."""
    folder = Path(os.environ.get("HELIOTWIN_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no public data: set HELIOTWIN_TEST_DATA")
    return folder
