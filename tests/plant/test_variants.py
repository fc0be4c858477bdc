"""Other plants than the default, and other steps."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import heliotwin
from heliotwin.sim.plants.hybrid_blocks import sized_models
from heliotwin.sim.plants.hybrid_ledger import LEDGER
from heliotwin.sim.preparation import prepare
from heliotwin.sim.results.totals import Totals
from heliotwin.sim.scenario.schema import declared_keys
from heliotwin.twin.errors import DesignError

DAYS = {"run.start": "06-17", "run.duration": "5 d"}


def record(overrides):
    prepared = prepare(heliotwin.load_scenario("sharp-10mw", DAYS | overrides))
    with prepared.bus as bus:
        start = sum(bus.value(name) for name in bus.signals if name.endswith("stored_energy"))
        return prepared, start, dict(zip(bus.recorded, bus.advance(prepared.timeline.rows), strict=True))


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {
            "heater.arrangement": st.sampled_from(["parallel", "series"]),
            "heater.capacity": st.sampled_from(["0 MW", "5 MW", "60 MW"]),
            "cycle.layout": st.sampled_from(["simple", "recompression"]),
            "storage.geometry": st.sampled_from(["radial", "axial"]),
            "storage.hours": st.floats(2, 30),
            "storage.initial_charge": st.floats(0, 1),
            "pv.capacity": st.integers(0, 90).map("{} MW".format),
            "grid.limit": st.integers(3, 25).map("{} MW".format),
            "run.step": st.sampled_from(["60 s", "150 s", "300 s"]),
            "control.period": st.sampled_from([None, "300 s"]),
        }
    )
)
def test_any_plant_conserves_energy_and_keeps_its_limits(overrides):
    prepared, start, series = record(overrides)

    def total(names):
        return sum(series[name].sum() for name in names if name in series) * prepared.timeline.tick

    stored = sum(values[-1] for name, values in series.items() if name.endswith("stored_energy")) - start
    residual = total(LEDGER.sources) - total(LEDGER.sinks) - stored
    assert abs(residual) < 1e-8 * max(total(LEDGER.heat_inputs), abs(stored))
    assert series["grid.power"].max() <= prepared.plant.design.grid_limit
    assert series["downcomer.outlet_temperature"].max() < 1123.15 + 10


def test_the_balance_shows_a_loss_that_is_left_out(run_plant):
    totals = Totals.of(run_plant(DAYS))
    forgetful = replace(LEDGER, sinks=[name for name in LEDGER.sinks if name != "hot_duct.heat_loss"])
    assert forgetful.error(totals.energy, sum(totals.stored_change.values())) > 1e-3


@pytest.mark.parametrize(
    "overrides",
    [{}, {"storage.discharge_margin": "50 K"}, {"storage.particle_diameter": "50 mm", "storage.geometry": "axial"}],
)
def test_the_store_gives_its_hours_whatever_its_cut_offs(overrides):
    prepared, _, series = record({"storage.hours": 8, "run.start": "03-01", "run.duration": "20 d", **overrides})
    nightly = -np.minimum(series["storage.heat"][144:-144], 0).reshape(-1, 288).sum(axis=1) / 12
    assert np.median(nightly) / prepared.plant.design.cycle.heat == pytest.approx(8, rel=0.08)


def test_in_series_the_heater_lifts_the_receivers_air():
    _, _, series = record({"heater.arrangement": "series"})
    both = (series["controller.heater_power"] > 8e6) & (series["aiming.power"] > 30e6)
    assert np.median(series["heater.outlet_temperature"][both]) == pytest.approx(1123.15, abs=5)
    assert np.median(series["receiver.outlet_temperature"][both]) < 1073.15 - 10
    assert np.median(series["supply_mixer.flow"][both] / series["receiver_control.flow"][both]) == 1


def test_a_day_at_one_second_agrees_with_five_minutes():
    day = {"run.start": "06-21", "run.duration": "1 d"}
    (_, _, fine), (_, _, coarse) = record(day | {"run.step": "1 s"}), record(day)
    assert fine["grid.power"].mean() == pytest.approx(coarse["grid.power"].mean(), rel=0.01)
    assert (np.diff(fine["controller.mode"]) != 0).sum() < 20
    assert fine["receiver.outlet_temperature"][fine["receiver_control.flow"] > 0].max() < 1073.15 + 5


def test_a_long_step_records_the_means_of_short_ones(run_plant):
    short, long = run_plant(DAYS), run_plant(DAYS | {"run.step": "1 h"})
    assert long.series("grid.power").to_numpy() == pytest.approx(
        short.series("grid.power").resample("h").mean().to_numpy()
    )
    assert long.kpis["energy_balance_error"] < 1e-8
    assert long.kpis["mode_6_hours"] == short.kpis["mode_6_hours"]
    assert "every 300 s" in long.info["notes"][-1]


def test_a_slow_controller_holds_its_commands():
    _, _, series = record({"run.step": "10 s", "run.duration": "1 d", "control.period": "60 s"})
    for signal, holds in (("controller.cycle_load", True), ("cycle_control.air_flow", False)):
        assert (np.ptp(series[signal].reshape(-1, 6), axis=1).max() == 0) == holds


def test_the_plant_sets_every_parameter_of_every_model():
    prepared = prepare(heliotwin.load_scenario("sharp-10mw"))
    for name, (model, parameters) in sized_models(prepared.scenario, prepared.plant.design, 300.0).items():
        assert set(parameters) == {variable.name for variable in model.variables("parameter")}, name


def test_no_key_of_the_air_side_is_ignored():
    def sizes(overrides):
        prepared = prepare(heliotwin.load_scenario("sharp-10mw", overrides))
        sized = sized_models(prepared.scenario, prepared.plant.design, 1.0)
        return [float(np.sum(value)) for _, parameters in sized.values() for value in parameters.values()]

    default = sizes({})
    for key, field, setting in declared_keys():
        # The receiver's and the exchanger's keys would each need a new field; their own tests cover them.
        if key.split(".")[0] in ("heater", "storage", "air_loop", "control") and setting.unit and field.default:
            assert sizes({key: setting.written(setting.to_si(field.default) * 0.98)}) != default, key


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"receiver.outlet_temperature": "660 degC"}, "cannot heat CO2 to 680 degC"),
        ({"receiver.aperture_flux": "300 kW/m2"}, "wider than the cavity"),
        ({"receiver.absorber_flux": "30 kW/m2", "receiver.convection_multiplier": 5}, "would lose"),
        (
            {"storage.charge_margin": "10 K", "storage.discharge_margin": "10 K", "storage.hours": 1},
            "front is too wide",
        ),
        ({"storage.charge_margin": "250 K"}, "Lower storage.charge_margin"),
        ({"storage.discharge_margin": "250 K"}, "Lower storage.discharge_margin"),
        (
            {"heater.arrangement": "series", "heater.outlet_temperature": "780 degC"},
            "Raise heater.outlet_temperature to 800",
        ),
    ],
)
def test_an_impossible_plant_is_refused_with_the_key_to_change(overrides, message):
    with pytest.raises(DesignError, match=message):
        prepare(heliotwin.load_scenario("sharp-10mw", overrides))


@pytest.mark.parametrize(
    ("overrides", "note"),
    [
        ({"storage.hours": 2}, "starts will take"),
        ({"storage.charge_margin": "50 K"}, "less than its hours"),
        ({"pv.capacity": "12 MW"}, "heater will never start"),
        ({"storage.particle_diameter": "5 mm"}, "Set storage.cells"),
    ],
)
def test_a_doubtful_plant_gets_a_warning(overrides, note):
    assert [note in text for text in prepare(heliotwin.load_scenario("sharp-10mw", overrides)).notes] == [True]
