"""The parts from which layouts are composed. Each has design equations and equations for fixed hardware."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heliotwin.sim.design.cycle import co2, correlations
from heliotwin.sim.design.cycle.loop import ENTHALPY, PRESSURE, TEMPERATURE, Stream, Trip
from heliotwin.sim.scenario.sections.cycle import CycleSettings

CELLS = 16
# Assumed: control keeps the flow coefficient this far above that of surge.
SURGE_MARGIN = 1.1
AIR_HEAT_CAPACITY = 1006.5
AIR_GAS_CONSTANT = 287.05
SEA_LEVEL_PRESSURE = 101325.0  # for a cycle that is designed apart from a site
# A large exchanger's pinch shrinks exponentially at part load. It stops at this many kelvin.
_LEAST_PINCH = 0.05
# Share of the duty at each cell boundary, from the cold end.
_ALONG = np.linspace(0, 1, CELLS + 1)[:, None]


@dataclass(frozen=True)
class Parts:
    """The components, bound to one trip. Each takes its inlet streams and returns its outlet streams."""

    trip: Trip
    settings: CycleSettings

    def turbine_inlet(self) -> Stream:
        """Where every trip starts; `heater` closes the loop on it."""
        trip, design_pressure = self.trip, self.settings.turbine_inlet_pressure
        pressure = trip.unknown(PRESSURE, lambda: design_pressure)
        enthalpy = trip.unknown(ENTHALPY, lambda: co2.enthalpy_at(pressure, trip.inlet_temperature))
        inlet = trip.streams["turbine inlet"] = Stream(trip.flow, pressure, enthalpy)
        trip.require(inlet.temperature - trip.inlet_temperature, TEMPERATURE)
        if trip.sizing:
            trip.require(pressure - design_pressure, PRESSURE)
        return inlet

    def turbine(self, name: str, inlet: Stream, near_pressure: float) -> Stream:
        """A fixed nozzle (eq. 19, 20) whose rotor keeps the best velocity ratio as far as its speed limit allows."""
        trip, settings = self.trip, self.settings
        pressure = trip.unknown(PRESSURE, lambda: near_pressure)
        drop = inlet.enthalpy - co2.isentropic_enthalpy(inlet.pressure, inlet.enthalpy, pressure)
        spouting = trip.relative(name, "spouting_velocity", np.sqrt(2 * drop))
        speed = np.minimum(spouting, settings.max_speed)
        velocity_ratio = correlations.BEST_VELOCITY_RATIO * speed / spouting
        work = drop * settings.turbine_efficiency * correlations.turbine_efficiency(velocity_ratio)
        outlet = trip.streams[f"{name} outlet"] = Stream(inlet.flow, pressure, inlet.enthalpy - work)
        volume_flow = trip.relative(name, "volume_flow", inlet.flow / outlet.density)
        if not trip.sizing:
            trip.require(volume_flow / spouting - 1)
        shaft_power = inlet.flow * work
        trip.record(
            name,
            speed=speed,
            electric_power=shaft_power * settings.generator_efficiency,
            drive_loss=shaft_power * (1 - settings.generator_efficiency),
            entropy_gain=inlet.flow * (outlet.entropy - inlet.entropy),
        )
        return outlet

    def compressor(self, name: str, inlet: Stream, near_pressure: float, *, sets_inventory: bool) -> Stream:
        """A radial compressor (eq. 16 to 18).

        The speed of the one that `sets_inventory` goes with the root of the flow, and the loop is filled or drained
        until it delivers that flow. Any other draws its design share of the flow: more where it would come near
        surge, and less where it would pass its speed limit.
        """
        trip, settings = self.trip, self.settings
        pressure = trip.unknown(PRESSURE, lambda: near_pressure)
        speed = trip.unknown(1.0, lambda: 1.0)
        rise = co2.isentropic_enthalpy(inlet.pressure, inlet.enthalpy, pressure) - inlet.enthalpy
        head = trip.relative(name, "head", rise)
        phi = correlations.flow_coefficient(trip.relative(name, "volume_flow", inlet.flow / inlet.density), speed)
        share = trip.relative(name, "flow", inlet.flow) / trip.flow
        if trip.sizing or sets_inventory:
            trip.require(speed - np.sqrt(trip.flow))
        else:
            too_little = _larger(1 - share, 1 - phi / (SURGE_MARGIN * correlations.SURGE_FLOW_COEFFICIENT))
            trip.require(_larger(-too_little, speed - settings.max_speed))
        if not trip.sizing:
            trip.require(head - correlations.compressor_head(phi, speed))
        efficiency = settings.compressor_efficiency * correlations.compressor_efficiency(phi, speed)
        work = rise / np.where(efficiency > 0, np.minimum(efficiency, 1), np.nan)
        outlet = trip.streams[f"{name} outlet"] = Stream(inlet.flow, pressure, inlet.enthalpy + work)
        shaft_power = inlet.flow * work
        trip.record(
            name,
            speed=speed,
            flow_coefficient=phi,
            suction_temperature=inlet.temperature,
            suction_pressure=inlet.pressure,
            electric_power=-shaft_power / settings.motor_efficiency,
            drive_loss=shaft_power * (1 / settings.motor_efficiency - 1),
            entropy_gain=inlet.flow * (outlet.entropy - inlet.entropy),
        )
        return outlet

    def recuperator(
        self, name: str, hot_in: Stream, near_temperature: float
    ) -> tuple[Stream, Callable[[Stream], Stream]]:
        """Return the hot outlet, and the cold side for the layout to pass through when the trip gets there."""
        trip, settings = self.trip, self.settings
        enthalpy = trip.unknown(ENTHALPY, lambda: co2.enthalpy_at(hot_in.pressure, near_temperature))
        pressure = self._after_loss(name, "hot", hot_in, settings.recuperator_hot_pressure_loss)
        hot_out = trip.streams[f"{name} hot outlet"] = Stream(hot_in.flow, pressure, enthalpy)
        duty = hot_in.flow * (hot_in.enthalpy - enthalpy)

        def cold_side(cold_in: Stream) -> Stream:
            pressure = self._after_loss(name, "cold", cold_in, settings.recuperator_cold_pressure_loss)
            cold_out = Stream(cold_in.flow, pressure, cold_in.enthalpy + duty / cold_in.flow)
            trip.streams[f"{name} cold outlet"] = cold_out
            hot, cold = _temperatures(hot_out, hot_in), _temperatures(cold_in, cold_out)
            self._transfer(name, duty, hot, cold, hot_in.flow, cold_in.flow)
            if trip.sizing:
                differences = hot - cold
                measured = differences if settings.recuperator_approach_at == "pinch" else differences[[0, -1]]
                trip.require(measured.min(axis=0) - settings.recuperator_approach, TEMPERATURE)
            gain = hot_in.flow * (hot_out.entropy - hot_in.entropy) + cold_in.flow * (
                cold_out.entropy - cold_in.entropy
            )
            trip.record(name, entropy_gain=gain)
            return cold_out

        return hot_out, cold_side

    def cooler(self, name: str, inlet: Stream, design_pressure: float) -> Stream:
        """A dry cooler whose fans hold the design outlet temperature, with a speed limit that follows the CO2 flow."""
        trip, settings, ambient = self.trip, self.settings, self.trip.ambient_temperature
        wanted = settings.compressor_inlet_temperature
        enthalpy = trip.unknown(ENTHALPY, lambda: co2.enthalpy_at(design_pressure, wanted))
        pressure = self._after_loss(name, "hot", inlet, settings.cooler_pressure_loss)
        outlet = trip.streams[f"{name} outlet"] = Stream(inlet.flow, pressure, enthalpy)
        duty = inlet.flow * (inlet.enthalpy - enthalpy)
        hot = _temperatures(outlet, inlet)
        air_rise = trip.unknown(TEMPERATURE, lambda: 20.0)
        air_flow = duty / (AIR_HEAT_CAPACITY * air_rise)
        self._transfer(name, duty, hot, ambient + _ALONG * air_rise, inlet.flow, air_flow)

        air_density = (settings.ambient_pressure or SEA_LEVEL_PRESSURE) / (AIR_GAS_CONSTANT * ambient)
        speed = trip.relative(name, "air_volume_flow", air_flow / air_density)
        if trip.sizing:
            largest_rise = ((hot[1:] - ambient) / _ALONG[1:]).min(axis=0)
            trip.require(air_rise - settings.cooler_effectiveness * largest_rise, TEMPERATURE)
            # Near the critical point temperature hardly moves with enthalpy, and would guide the solver badly.
            trip.require(enthalpy - co2.enthalpy_at(design_pressure, wanted), ENTHALPY)
            trip.require(pressure - design_pressure, PRESSURE)
        else:
            too_cold = (wanted - outlet.temperature) / TEMPERATURE
            trip.require(_larger(too_cold, 0.1 * (speed / trip.flow - 1)))
        pressure_rise = settings.fan_pressure_rise * trip.relative(name, "air_density", air_density) * speed**2
        air_gain = air_flow * AIR_HEAT_CAPACITY * np.log1p(air_rise / ambient)
        trip.record(
            name,
            speed=speed,
            rejected=duty,
            fan_power=air_flow / air_density * pressure_rise / (settings.fan_efficiency * settings.motor_efficiency),
            entropy_gain=air_gain + inlet.flow * (outlet.entropy - inlet.entropy),
        )
        return outlet

    def heater(self, name: str, inlet: Stream, outlet: Stream) -> None:
        """The CO2 side of the primary exchanger, which leads back to a known stream."""
        pressure = self._after_loss(name, "cold", inlet, self.settings.heater_pressure_loss)
        self.trip.require(pressure - outlet.pressure, PRESSURE)
        heat = inlet.flow * (outlet.enthalpy - inlet.enthalpy)
        self.trip.record(name, heat=heat, return_pressure=inlet.pressure, return_temperature=inlet.temperature)

    def splitter(self, name: str, inlet: Stream) -> tuple[Stream, Stream]:
        """Return the main stream and the branch. Off design, the branch takes what its compressor draws."""
        trip = self.trip
        split = trip.unknown(1.0, lambda: trip.design_split)
        if trip.sizing:
            trip.require(split - trip.design_split)
        trip.record(name, split=split)
        main, branch = (Stream(share * inlet.flow, inlet.pressure, inlet.enthalpy) for share in (1 - split, split))
        return main, branch

    def mixer(self, name: str, first: Stream, second: Stream) -> Stream:
        self.trip.require(first.pressure - second.pressure, PRESSURE)
        flow = first.flow + second.flow
        enthalpy = (first.flow * first.enthalpy + second.flow * second.enthalpy) / flow
        outlet = self.trip.streams[f"{name} outlet"] = Stream(flow, first.pressure, enthalpy)
        gain = flow * outlet.entropy - first.flow * first.entropy - second.flow * second.entropy
        self.trip.record(name, entropy_gain=gain)
        return outlet

    def _after_loss(self, name: str, side: str, inlet: Stream, design_share: float) -> np.ndarray:
        """Outlet pressure of a passage whose loss goes with the dynamic pressure at its inlet."""
        trip = self.trip
        dynamic = trip.relative(name, f"{side}_dynamic_pressure", inlet.flow**2 / inlet.density)
        design_pressure = inlet.pressure / trip.relative(name, f"{side}_pressure", inlet.pressure)
        return inlet.pressure - design_share * design_pressure * dynamic

    def _transfer(
        self,
        name: str,
        duty: np.ndarray,
        hot: np.ndarray,
        cold: np.ndarray,
        hot_flow: np.ndarray,
        cold_flow: np.ndarray,
    ) -> None:
        """Find an exchanger's conductance from its temperature profiles, or hold its duty to the one that it has."""
        trip, differences = self.trip, hot - cold
        flows = trip.relative(name, "hot_flow", hot_flow), trip.relative(name, "cold_flow", cold_flow)
        trip.record(name, duty=duty, pinch=differences.min(axis=0))
        if trip.sizing:
            trip.record(name, conductance=duty / correlations.mean_difference(differences))
            return
        conductance = trip.hardware[name]["conductance"] * correlations.conductance(*flows)
        mean = correlations.mean_difference(np.maximum(differences, _LEAST_PINCH))
        needed = duty / conductance / TEMPERATURE
        too_much = _larger(needed - mean / TEMPERATURE, (_LEAST_PINCH - differences.min(axis=0)) / TEMPERATURE)
        # Far from design a recuperator's hot inlet can be the colder one. It is then bypassed, and has no duty.
        trip.require(_larger(-too_much, -needed))


def _larger(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Zero where one of two limits is met and neither is exceeded.

    The corner is slightly rounded, because the design point can lie on it and Newton's method needs a slope there.
    """
    return (first + second + np.sqrt((first - second) ** 2 + 1e-12)) / 2


def _temperatures(cold_end: Stream, hot_end: Stream) -> np.ndarray:
    """Temperatures at the boundaries of cells of equal duty and equal pressure loss."""
    pressures = cold_end.pressure + _ALONG * (hot_end.pressure - cold_end.pressure)
    return co2.temperature(pressures, cold_end.enthalpy + _ALONG * (hot_end.enthalpy - cold_end.enthalpy))
