"""Where the plant stands."""

from heliotwin.sim.scenario.settings import Section, option, quantity

_SOURCE = "the weather file, else Ouarzazate (SHARP-sCO2 D5.1, Table 2)"


class SiteSettings(Section):
    """Where the plant stands. A weather file that names its site moves the plant there."""

    name: str | None = option(None, "Name of the site, for reports", _SOURCE, coerce_numbers_to_str=True)
    latitude: float | None = quantity(
        None, "1", (-90, 90), "Latitude in plain degrees, north positive", _SOURCE, bare_unit="deg"
    )
    longitude: float | None = quantity(
        None, "1", (-180, 180), "Longitude in plain degrees, east positive", _SOURCE, bare_unit="deg"
    )
    elevation: float | None = quantity(
        None,
        "m",
        ("-500 m", "6000 m"),
        "Height above sea level",
        "the weather file, else Ouarzazate's 1,140 m",
        bare_unit="m",
    )
