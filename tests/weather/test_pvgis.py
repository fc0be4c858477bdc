import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from heliotwin.twin.errors import HeliotwinError, InputError
from tests.weather.samples import boundary, clear_days, hourly

TUCSON = {"latitude": 32.1, "longitude": -110.9}


class Pvgis(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body = self.server.answer
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Pvgis) as server:
        server.asked = []
        monkeypatch.setenv("HELIOTWIN_PVGIS_URL", f"http://127.0.0.1:{server.server_port}/api")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HELIOTWIN_CACHE", str(tmp_path))
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def typical_year():
    frame = clear_days("2020-12-31 17:00", 365).tz_convert("UTC")
    hours = frame.rename(columns={"dni": "Gb(n)", "ghi": "G(h)", "temperature": "T2m", "wind_speed": "WS10m"})
    hours["time(UTC)"] = [f"{2005 + time.month}{time:%m%d:%H%M}" for time in frame.index]
    document = {
        "inputs": {"location": {**TUCSON, "elevation": 780.0, "irradiance_time_offset": 0.5}},
        "outputs": {"months_selected": [], "tmy_hourly": hours.to_dict("records")},
        "meta": {"inputs": {}},
    }
    return frame, json.dumps(document)


def test_the_sites_year_is_downloaded_once(server):
    frame, document = typical_year()
    server.answer = 200, document
    year = boundary("pvgis", TUCSON)
    assert (year.origin["kind"], year.site.elevation, year.site.utc_offset, year.repeats) == ("pvgis", 780, -7, True)
    np.testing.assert_allclose(hourly(year, "temperature"), np.roll(frame.temperature, -7) + 273.15)
    assert hourly(year, "dni").sum() == pytest.approx(frame.dni.sum(), rel=1e-4)
    boundary("pvgis", TUCSON, pv={"mount": "fixed"})
    assert server.asked == ["/api/tmy?lat=32.1&lon=-110.9&outputformat=json"]


def test_a_real_answer_gives_the_year_of_its_file(server, shared_data):
    file = shared_data / "weather" / "piedmont-pvgis.json"
    server.answer = 200, file.read_text()
    downloaded = boundary("pvgis", {"latitude": 45, "longitude": 8})
    np.testing.assert_array_equal(downloaded.means(0, 3600, 8760), boundary(file).means(0, 3600, 8760))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (
            (400, '{"message": "Location over the sea"}'),
            "refused latitude 30.9, longitude -6.93: Location over the sea",
        ),
        ((503, "<html>down</html>"), "status 503"),
        ((200, "<html>log in</html>"), "not a typical year"),
        ((200, "{}"), "not a typical year"),
    ],
)
def test_a_failure_is_named_and_not_kept(server, answer, message):
    server.answer = answer
    for _ in range(2):
        with pytest.raises(HeliotwinError, match=message):
            boundary("pvgis")
    assert len(server.asked) == 2


def test_a_server_that_hangs_up_and_half_a_site(server, monkeypatch):
    monkeypatch.setattr(Pvgis, "do_GET", lambda _: None)
    with pytest.raises(HeliotwinError, match="could not be reached"):
        boundary("pvgis")
    with pytest.raises(InputError, match=r"both site\.latitude and site\.longitude"):
        boundary("pvgis", {"latitude": 45})
