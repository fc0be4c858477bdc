import math

import pytest

from heliotwin import InputError
from heliotwin.sim.labs.config import load_lab


def config(folder, text, encoding="utf-8"):
    (folder / "mine.yaml").write_bytes(text.encode(encoding))
    return load_lab(folder / "mine.yaml")


def test_the_templates_hold_the_limits_of_table_4():
    receiver, storage, exchanger = map(load_lab, ("receiver", "storage", "hex"))
    assert receiver.spec.setpoints["power"].limits == (0, 75e3)
    assert storage.spec.setpoints["flow"].limits == (-0.1, 0.1)
    assert exchanger.spec.setpoints["co2_flow"].limits == (0.2, 0.5)
    assert exchanger.spec.setpoints["air_inlet_temperature"].limits[1] == pytest.approx(973.15)
    assert [lab.max_outlet_temperature - 273.15 for lab in (receiver, storage, exchanger)] == pytest.approx(
        [800, 750, 300]
    )
    # 50 kW over 400 to 800 degC is 0.112 kg/s, and 50 kWh is 424 kg of this rock.
    assert receiver.rig.models["receiver"][1]["design_flow"] == pytest.approx(0.112, abs=5e-4)
    assert storage.rig.size == pytest.approx(50 * 3.6e6 / (400 * (820 + 0.42 * 575)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_lab_changes_nodes_units_and_types_without_code(tmp_path, encoding):
    text = """extends: hex
name: Kühler
setpoints:
  co2_pressure: {node: i=7, type: int16, unit: bar, scale: 0.01, offset: 1.013, fall: any}
measurements:
  heat: null
  air_flow: {node: null, path: PLC/Air/Flow, namespace: "urn:other", unit: g/s}
  air_outlet_temperature: {unit: °F}
model: {conductance: 0.5 kW/K}
"""
    lab = config(tmp_path, text.replace("\n", "\r\n"), encoding)
    pressure, measured = lab.spec.setpoints["co2_pressure"], lab.spec.measurements
    assert (pressure.tag.node, pressure.tag.data_type, pressure.fall, pressure.rise) == ("i=7", "Int16", math.inf, 5e4)
    assert pressure.tag.factor * 19900 + pressure.tag.offset == pytest.approx(200.013e5)
    flow, outlet = measured["air_flow"].tag, measured["air_outlet_temperature"].tag
    assert (flow.namespace, flow.path, flow.factor) == ("urn:other", ("PLC", "Air", "Flow"), pytest.approx(1e-3))
    assert outlet.factor * 212 + outlet.offset == pytest.approx(373.15)
    assert (lab.spec.name, "heat" in measured, lab.rig.models["hex"][1]["conductance"]) == ("Kühler", False, 500)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("setpoints:\n  powr: {}", r"line 3: setpoints.powr: .*Did you mean 'power'"),
        ("setpoints:\n  power: {limits: [0, 75]}", r"line 3: .*75 needs a unit"),
        ("setpoints:\n  power: {limits: [75 kW, 0 kW]}", r"\[lowest, highest\]"),
        ("setpoints:\n  power: {unit: kg/s}", r"cannot be converted to W"),
        ("setpoints:\n  power: {type: Int16, unit: W}", r"do not fit a Int16"),
        ("setpoints:\n  power: {safe: 80 kW}", r"outside the range"),
        ("setpoints:\n  power: {fall: 1 kW/s}", r"can take 75 s .*shutdown_time"),
        ("setpoints:\n  power: {node: 'ns=2;s=Power'}", r"index can shift"),
        ("setpoints:\n  power: {node: s=Set.AirFlow}", r"same node as setpoints.power"),
        ("measurements:\n  flow: {node: s=Set.AirFlow}", r"measurements.flow: it has the same node as setpoints.flow"),
        ("echo: {node: s=Twin.Heartbeat}", r"same node as heartbeat"),
        ("setpoints:\n  power: {safe: keep}", r"safe only at 0"),
        ("setpoints:\n  power: {limits: [20 kW, 75 kW], safe: 20 kW}", r"lower one must be 0"),
        ("setpoints:\n  inlet_temperature: {safe: keep}", r"hot inlet may not be kept"),
        ("setpoints:\n  power: {path: Set/Power}", r"either node or path"),
        ("setpoints:\n  flow: null", r"'flow' is missing"),
        ("measurements:\n  flow: {required: false}", r"cannot do without"),
        ("security: {password: hunter2}", r"secrets stay out of files"),
        ("security: {password_variable: hunter2}", r"name of an environment variable"),
        ("endpoint: opc.tcp://me:hunter2@127.0.0.1:4840", r"may not hold a user or password"),
        ("endpoint: http://127.0.0.1:4840", r"not an endpoint"),
        ("on_fault: {stale: ignore}", r"on_fault.stale: it should be 'hold', 'fallback' or 'abort'"),
        ("model: {receiver: {solar_multiple: 2}}", r"no such key"),
        ("model: {cold_temperature: 900 degC}", r"above cold_temperature"),
        ("format: 2", r"Upgrade heliotwin"),
    ],
)
def test_a_fault_is_named_with_its_place_and_no_secret(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as caught:
        config(tmp_path, f"extends: receiver\n{text}\n")
    assert ".yaml" in str(caught.value)
    assert "hunter2" not in str(caught.value)
