"""The PV field."""

from typing import Literal, Self

from pydantic import model_validator

from heliotwin.sim.scenario.settings import ASSUMED, Section, option, quantity


class PvSettings(Section):
    """The PV field: long rows on level ground."""

    capacity: float = quantity("30 MW", "W", ("0 MW", "5000 MW"), "DC rating; 0 for a plant without PV", ASSUMED)
    dc_ac_ratio: float = quantity(1.2, "1", (0.5, 3), "DC rating over the inverters' AC rating", ASSUMED)
    inverter_efficiency: float = quantity(0.96, "1", (0.5, 1), "AC power over DC power", ASSUMED)
    mount: Literal["tracking", "fixed"] = option("tracking", "Level single-axis trackers, or fixed rows", ASSUMED)
    tilt: float | None = quantity(
        None,
        "rad",
        ("0 deg", "90 deg"),
        "Tilt of fixed rows; by default the latitude, up to 35 deg",
        ASSUMED,
        bare_unit="deg",
    )
    azimuth: float | None = quantity(
        None,
        "rad",
        ("0 deg", "360 deg"),
        "Bearing that fixed rows face, or of the trackers' axis, clockwise from north; by default to the equator",
        ASSUMED,
        bare_unit="deg",
    )
    ground_cover: float = quantity(0.35, "1", (0.05, 0.9), "Width of a row over the distance between rows", ASSUMED)
    backtracking: bool = option(True, "Trackers turn back from a low sun so as not to shade each other", ASSUMED)
    max_rotation: float = quantity(
        "60 deg", "rad", ("5 deg", "90 deg"), "How far trackers turn each way", ASSUMED, bare_unit="deg"
    )
    temperature_coefficient: float = quantity(
        "-0.37 %/K", "1/K", ("-1 %/K", "0 %/K"), "Change of power with cell temperature", ASSUMED
    )
    losses: float = quantity(
        0.14,
        "1",
        (0, 0.9),
        "DC losses: soiling, mismatch, wiring, ageing, availability",
        "PVWatts' default, as in pvlib's pvwatts_losses",
    )
    albedo: float = quantity(0.2, "1", (0, 1), "Share of light that the ground reflects", ASSUMED)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.mount == "tracking" and self.tilt is not None:
            raise ValueError("tilt is for fixed rows: set mount to fixed, or leave tilt out")
        return self
