"""Operation with fixed hardware, and its map."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import RegularGridInterpolator

from heliotwin.sim.design.cycle import correlations, design_cycle, limits
from heliotwin.sim.design.cycle.solver import Cycle
from heliotwin.sim.scenario.sections.cycle import CycleSettings
from heliotwin.twin.errors import DesignError

DESIGN_INLET, DESIGN_AMBIENT = 953.15, 298.15


@pytest.fixture(scope="module", params=["recompression", "simple"])
def settings(request):
    return CycleSettings(layout=request.param)


@pytest.fixture(scope="module")
def cycle():
    return Cycle(CycleSettings())


def axes_of(table):
    return table.flows, table.inlet_temperatures, table.ambient_temperatures


def design_node(table):
    return tuple(
        axis.tolist().index(value)
        for axis, value in zip(axes_of(table), (1, DESIGN_INLET, DESIGN_AMBIENT), strict=True)
    )


def test_design_node_equals_the_design(settings):
    design = design_cycle(settings)
    table, node = design.map, design_node(design.map)
    found = [design.flow * values[node] for values in (table.heat, table.net_work, table.fan_work)]
    assert found == pytest.approx([design.heat, design.net_power, design.fan_power], rel=1e-4)
    assert table.return_pressure[node] == pytest.approx(design.return_pressure, rel=1e-6)
    assert table.return_temperature[node] == pytest.approx(design.return_temperature, abs=1e-3)


def test_every_node_balances(settings):
    table = design_cycle(settings).map
    assert table.heat.shape == (9, 6, 15)
    assert all((np.diff(axis) > 0).all() for axis in axes_of(table))
    np.testing.assert_allclose(
        table.net_work + table.fan_work + table.drive_loss + table.rejected, table.heat, rtol=1e-10
    )


def test_map_matches_direct_solves_between_its_nodes(settings):
    table = design_cycle(settings).map
    random = np.random.default_rng(0)
    where = np.array([random.uniform(axis[0], axis[-1], 300) for axis in axes_of(table)])
    work, heat = (RegularGridInterpolator(axes_of(table), values)(where.T) for values in (table.net_work, table.heat))
    direct = Cycle(settings).operate(*where)
    np.testing.assert_allclose(work / heat, direct.efficiency, rtol=0, atol=0.002)
    np.testing.assert_allclose(work * where[0], direct.net_power, rtol=0.015)


def test_trends(settings):
    design = design_cycle(settings)
    table, node = design.map, design_node(design.map)
    load = design.flow * table.flows[:, None, None] * table.net_work / design.net_power
    efficiency = table.net_work / table.heat
    assert (np.diff(load, axis=0) > 0).all()
    assert (np.diff(load, axis=1) > 0).all()
    assert (np.diff(efficiency, axis=1) > 0).all()
    assert (np.diff(efficiency, axis=2) < 0).all()
    assert load[0].max() < 0.3
    coldest, *_, hottest = load[node[:2]]
    assert 1 < coldest < 1 + design.fan_power / design.net_power
    assert hottest < 0.75


def test_cold_turbine_inlet_behaves_as_in_sharp_sco2(cycle):
    """D5.1, section 2.2: 240 K below design there is still almost half the power, at about 30 % efficiency."""
    point = cycle.operate(1.0, DESIGN_INLET - 240, DESIGN_AMBIENT)
    assert 0.4 < point.net_power / cycle.design.net_power < 0.5
    assert point.efficiency == pytest.approx(0.30, abs=0.02)


def exact(name, stream):
    return PropsSI(name, "P", stream.pressure.item(), "H", stream.enthalpy.item(), "CO2")


def exact_machine(point, inlet, outlet):
    """Isentropic enthalpy change and the real one."""
    inlet, outlet = point.streams[inlet], point.streams[outlet]
    ideal = PropsSI("H", "P", outlet.pressure.item(), "S", exact("S", inlet), "CO2")
    return ideal - inlet.enthalpy.item(), (outlet.enthalpy - inlet.enthalpy).item()


def exact_conductance(point):
    """The cold recuperator's, from 200 cells."""
    along = np.linspace(0.0025, 0.9975, 200)

    def profile(*ends):
        first, last = (point.streams[end] for end in ends)
        pressure = first.pressure + along * (last.pressure - first.pressure)
        return PropsSI("T", "P", pressure, "H", first.enthalpy + along * (last.enthalpy - first.enthalpy), "CO2")

    hot = profile("cold recuperator hot outlet", "hot recuperator hot outlet")
    cold = profile("main compressor outlet", "cold recuperator cold outlet")
    return point.readings["cold recuperator"]["duty"].item() * np.mean(1 / (hot - cold))


@pytest.mark.parametrize("conditions", [(0.6, 900.0, 280.0), (1.0, 953.15, 318.0), (0.85, 800.0, 310.0)])
def test_hardware_is_fixed_when_checked_with_coolprop(cycle, conditions):
    point = cycle.operate(*conditions)

    def nozzle_area(at):
        drop = -exact_machine(at, "turbine inlet", "turbine outlet")[0]
        return at.flow.item() / (exact("D", at.streams["turbine outlet"]) * np.sqrt(2 * drop))

    assert nozzle_area(point) == pytest.approx(nozzle_area(cycle.design), rel=1e-4)

    # A rotor sized from the design point, with the published head and efficiency curves.
    head_curve, efficiency_curve = [-498626, 53224, -2505, 54.6, 0.04049], [-1.638e6, 182725, -8089, 168.6, -0.7069]
    for name, inlet in (("main compressor", "cooler outlet"), ("recompressor", "cold recuperator hot outlet")):
        outlet, speed = f"{name} outlet", point.readings[name]["speed"].item()
        design_volume, volume = (
            at.streams[outlet].flow.item() / exact("D", at.streams[inlet]) for at in (cycle.design, point)
        )
        design_tip_speed = np.sqrt(exact_machine(cycle.design, inlet, outlet)[0] / np.polyval(head_curve, 0.02971))
        diameter_squared, tip_speed = design_volume / (0.02971 * design_tip_speed), speed * design_tip_speed
        phi = volume / (tip_speed * diameter_squared) * speed**0.2
        ideal, real = exact_machine(point, inlet, outlet)
        assert ideal / tip_speed**2 * speed ** -((20 * phi) ** 3) == pytest.approx(
            np.polyval(head_curve, phi), rel=1e-3
        )
        assert ideal / real == pytest.approx(
            0.859 * 1.47528 * np.polyval(efficiency_curve, phi) * speed ** ((20 * phi) ** 5), rel=1e-3
        )

    cold_flow = (point.streams["cooler outlet"].flow / cycle.design.streams["cooler outlet"].flow).item()
    films = 2 / (conditions[0] ** -0.8 + cold_flow**-0.8)
    assert exact_conductance(point) == pytest.approx(films * exact_conductance(cycle.design), rel=0.01)


def test_control_keeps_every_limit(cycle):
    points = cycle.operate(*np.meshgrid([0.45, 0.7, 1], [773.15, 983.15], [258.15, 298.15, 323.15]))
    at = points.readings
    assert (at["main compressor"]["suction_temperature"] > 313.15 - 1e-3).all()
    assert (at["cooler"]["speed"] < points.flow + 1e-4).all()
    for name in ("main compressor", "recompressor"):
        assert (at[name]["flow_coefficient"] > 1.099 * correlations.SURGE_FLOW_COEFFICIENT).all()
    assert max(at[name]["speed"].max() for name in ("turbine", "main compressor", "recompressor")) <= 1.1


def test_speed_limit_binds():
    at = Cycle(CycleSettings(max_speed=1.0)).operate(1.0, DESIGN_INLET + 30, DESIGN_AMBIENT).readings
    assert (at["turbine"]["speed"], at["recompressor"]["speed"]) == pytest.approx((1, 1), abs=1e-5)


def test_overpressure_is_noted():
    cycle = Cycle(CycleSettings(layout="simple"))
    notes = limits.check_operation(
        cycle.operate([1.0, 1.15, 0.2], [DESIGN_INLET, DESIGN_INLET, 1100], 280.0), cycle.design
    )
    assert any("highest pressure" in note and "1 of 3" in note and "115% flow" in note for note in notes)


def test_surge_is_noted_only_where_the_speed_limit_forces_it():
    keys = {
        "compressor_inlet_temperature": "34 degC",
        "design_ambient_temperature": "29 degC",
        "split": 0.19,
        "turbine_inlet_temperature": "620 degC",
        "turbine_inlet_pressure": "200 bar",
        "recuperator_approach": "26 K",
    }
    cycle = Cycle(CycleSettings(**keys, max_speed=1.0))
    points = cycle.operate(1.0, 893.15 + np.array([10, 20, 30, 120]), 280.0)
    assert (np.diff(points.total("split")) < 0).all()
    assert (
        "recompressor surges at 1 of 4 map points, most at 100% flow, 740 °C"
        in limits.check_operation(points, cycle.design)[0]
    )


def test_very_large_recuperators_solve_at_part_load():
    point = Cycle(CycleSettings(recuperator_approach="2 K")).operate(0.45, DESIGN_INLET - 180, DESIGN_AMBIENT)
    assert 0 < point.readings["cold recuperator"]["pinch"] < 0.1


def test_recuperator_is_bypassed_when_the_exhaust_is_too_cold():
    keys = {"turbine_inlet_temperature": "520 degC", "compressor_inlet_pressure": "69 bar"}
    point = Cycle(CycleSettings(**keys)).operate(1.0, 613.15, 323.15)
    assert point.streams["turbine outlet"].temperature < point.streams["mixer outlet"].temperature
    assert point.readings["hot recuperator"]["duty"] == pytest.approx(0, abs=1e-2)


def test_power_that_falls_with_flow_is_noted():
    table = design_cycle(CycleSettings()).map
    table.net_work[-1, 0, -1] /= 2
    (note,) = limits.check_load_control(table)
    assert "1 of 810 map points, most at 100% flow, 500 °C at the turbine inlet and 50 °C ambient" in note


def test_point_without_a_solution_is_refused(cycle):
    with pytest.raises(DesignError, match="no steady state was found at 250% flow"):
        cycle.operate([0.8, 2.5], DESIGN_INLET, DESIGN_AMBIENT)
