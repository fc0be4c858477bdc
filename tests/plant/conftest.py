import pytest

import heliotwin


@pytest.fixture(scope="session")
def run_plant(tmp_path_factory):
    """Runs sharp-10mw with overrides, once for each set of them."""
    done = {}

    def run(overrides):
        key = repr(sorted(overrides.items()))
        if key not in done:
            done[key] = heliotwin.run(heliotwin.load_scenario("sharp-10mw", overrides), tmp_path_factory.mktemp("run"))
        return done[key]

    return run


@pytest.fixture(scope="session")
def year(run_plant):
    return run_plant({})
