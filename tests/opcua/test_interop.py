"""Both ends against node-opcua, which shares no code with asyncua."""

import json
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from heliotwin.interfaces.opcua.errors import LinkError
from heliotwin.interfaces.opcua.link import LabLink
from heliotwin.interfaces.opcua.preflight import check_lab
from heliotwin.sim.labs.config import load_lab
from tests.opcua.driving import QUICK, WARM, Driver
from tests.opcua.servers import PASSWORD, USER, LabServer, wait_for
from tests.support import skip_outside_ci

pytestmark = pytest.mark.live
SCRIPTS = Path(__file__).parent / "node"


@pytest.fixture(autouse=True)
def node_opcua():
    if not (shutil.which("node") and (SCRIPTS / "node_modules" / "node-opcua").is_dir()):
        skip_outside_ci("no node-opcua: install npm, and run make test")


class NodeServer:
    def __init__(self, folder):
        self._output = folder / "node.out"
        with self._output.open("wb") as output:
            self.process = subprocess.Popen(
                ["node", SCRIPTS / "server.js", folder / "node"],
                stdin=subprocess.PIPE,
                stdout=output,
                env=os.environ | {"HELIOTWIN_LAB_USER": USER, "HELIOTWIN_LAB_PASSWORD": PASSWORD},
                text=True,
            )

    def said(self, key):
        assert self.process.poll() is None
        lines = self._output.read_text("utf-8").split("\n")[:-1]
        return [json.loads(line) for line in lines if line.startswith(f'{{"{key}"')]

    def tell(self, line):
        print(line, file=self.process.stdin, flush=True)
        wait_for(lambda: {"done": line} in self.said("done"))

    def last_writes(self):
        return {write["node"]: (write["type"], write["value"]) for write in self.said("node")}


@pytest.fixture
def node_server(tmp_path):
    server = NodeServer(tmp_path)
    yield server
    server.process.kill()
    server.process.communicate()


def test_the_link_drives_a_node_opcua_server(node_server, tmp_path, monkeypatch):
    monkeypatch.setenv("HELIOTWIN_OPCUA_CHANNEL_SECONDS", "2")
    (ready,) = wait_for(lambda: node_server.said("port"), timeout=120)
    security = {"server_certificate": ready["certificate"]}
    keys = {
        "format": 1,
        "extends": "receiver",
        "endpoint": f"opc.tcp://127.0.0.1:{ready['port']}",
        "security": security,
    }
    (tmp_path / "lab.yaml").write_text(json.dumps(keys | QUICK))
    spec, pki = load_lab(tmp_path / "lab.yaml").spec, tmp_path / "pki"

    def link(password=PASSWORD, speed=1):
        return LabLink(spec, armed=True, period=0.05, speed=speed, credentials=(USER, password), pki=pki)

    with pytest.raises(LinkError, match=r"our certificate.*Have the lab trust .*certificate\.der"):
        link().open()
    node_server.tell(f"trust {pki / 'client' / 'certificate.der'}")
    with pytest.raises(LinkError, match="user name or the password"):
        link("mistyped").open()
    with pytest.raises(LinkError, match="is no emulator"):
        link(speed=2).open()
    report = check_lab(replace(spec, stale_after=0.3), (USER, PASSWORD), pki)
    assert not any(node.fault for node in report.nodes)
    assert "No value or source timestamp changed" in report.faults[0]
    assert not node_server.said("node")

    with Driver(link()) as driver:
        # At rest nothing shows that this PLC lives, until it echoes the safe values.
        assert driver.link.emulator_speed is None
        assert driver.link.latest().age >= spec.stale_after
        sample = driver.until(lambda s: s.values["power"] == WARM["power"] and s.written == pytest.approx(WARM))
        assert node_server.said("node")[0] == {"node": "Set.AperturePower", "type": "Float", "value": 0}
        assert sample.values == pytest.approx(
            WARM | {"outlet_temperature": 685.65, "pressure_drop": 1200, "heat": -1500}
        )
        writes = node_server.last_writes()
        assert writes["Set.AperturePower"] == ("Float", 10)
        assert writes["Set.AirFlow"] == ("Float", 360)
        assert writes["Set.InletTemperature"] == ("Int16", 1000)
        # Through the heartbeat's wrap and a renewal of the channel, with no value but the echo moving.
        driver.until(lambda s: (s.answers_tick or 0) > 60 and s.age < 0.5)
        assert not driver.saw("connection lost")
        assert driver.link.close()
    assert node_server.last_writes()["Set.InletTemperature"] == ("Int16", 200)

    with Driver(link()) as driver:
        driver.until(lambda s: s.answers_tick and s.age < 0.5)
        node_server.tell("halt")
        assert driver.until(lambda s: s.age > spec.stale_after).state == "writing"
        node_server.process.kill()
        assert not driver.link.close()


def test_a_node_opcua_client_drives_lab_serve(tmp_path):
    with LabServer(tmp_path, "receiver", "--ideal", timing={"watchdog": "2 s"}) as server:
        command = ["node", SCRIPTS / "client.js", server.endpoint, tmp_path / "node"]
        result = subprocess.run(command, env=os.environ | server.environment, capture_output=True, timeout=120)
        assert result.returncode == 0, result.stderr
        saw = json.loads(result.stdout.splitlines()[-1])
        assert server.log("write")[0]["values"] == {"power": 500e3}
    assert saw["anonymous"] == "refused"
    assert saw["writes"] == {
        "power": "Good",
        "inlet": "Good",
        "wrongType": "BadTypeMismatch",
        "measurement": "BadUserAccessDenied",
        "heartbeat": "Good",
    }
    assert saw["seen"]["power"] == {"type": "Float", "value": 75, "stamped": True}  # the lab's own limit
    assert saw["seen"]["inlet"] == {"type": "Int16", "value": 1234, "stamped": True}
    assert saw["seen"]["outlet"]["value"] > 20
    assert saw["powerAfterTrip"] == 0
