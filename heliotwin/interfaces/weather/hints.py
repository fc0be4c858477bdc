"""What the user says about the site and about a weather file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from heliotwin.interfaces.weather.series import Site
from heliotwin.twin.errors import InputError
from heliotwin.twin.units import DAY

OUARZAZATE = Site("Ouarzazate", 30.9, -6.93, 1140.0, 0.0)  # SHARP-sCO2 D5.1, Table 2; the elevation is the town's
_SAME_DEGREES = 0.5
_SAME_ELEVATION = 500.0  # m


@dataclass(frozen=True)
class Place:
    """What is known of a site."""

    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None

    def contradiction(self, other: "Place | Site") -> str | None:
        """The first of this place's keys that cannot belong to the other one, with its value."""
        for key, limit in (("latitude", _SAME_DEGREES), ("longitude", _SAME_DEGREES), ("elevation", _SAME_ELEVATION)):
            mine, theirs = getattr(self, key), getattr(other, key)
            if mine is None or theirs is None:
                continue
            apart = abs((mine - theirs + 180) % 360 - 180) if key == "longitude" else abs(mine - theirs)
            if apart > limit:
                sign = " (north and east are positive)" if abs(mine + theirs) <= _SAME_DEGREES else ""
                return f"site.{key} is {mine:g}, not {theirs:g}{sign}"
        return None

    def over(self, other: "Place | Site") -> "Place":
        """This place, with what it leaves open taken from the other."""
        keys = ("name", "latitude", "longitude", "elevation")
        return Place(*(getattr(other if getattr(self, key) is None else self, key) for key in keys))


@dataclass(frozen=True)
class Hints:
    """The scenario's `site` and the mapping keys of its `weather`. What is set here overrules a format's habits."""

    place: Place = field(default_factory=Place)
    columns: Mapping[str, int | str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    time_format: str | None = None
    time_zone: str | float | None = None
    label: str | None = None
    check_sun: bool = True
    max_gap: float = 3 * DAY


def synthetic_site(place: Place) -> Site:
    """Ouarzazate, with the small changes that the scenario may make to it."""
    if contradiction := place.contradiction(OUARZAZATE):
        raise InputError(
            f"The synthetic year is Ouarzazate's, but {contradiction}. "
            "Give this site's weather with --weather FILE, or download it with --weather pvgis."
        )
    known = place.over(OUARZAZATE)
    assert known.name is not None
    assert known.latitude is not None
    assert known.longitude is not None
    return Site(known.name, known.latitude, known.longitude, known.elevation or 0.0, OUARZAZATE.utc_offset)
