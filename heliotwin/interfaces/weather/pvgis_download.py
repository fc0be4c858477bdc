"""A site's typical year from PVGIS, downloaded once."""

import json
import os
from pathlib import Path

from heliotwin.interfaces.weather.hints import OUARZAZATE, Place
from heliotwin.twin.cache import cached_folder, content_key
from heliotwin.twin.errors import HeliotwinError, InputError

URL_VARIABLE = "HELIOTWIN_PVGIS_URL"
_FILE = "pvgis.json"
_REMEDY = "Try again, or download a typical year from the PVGIS site and give it with --weather FILE."


def download_year(place: Place) -> tuple[Path, Place]:
    """The cached file of the place's year, and the place itself: Ouarzazate if the scenario names none."""
    if place.latitude is None and place.longitude is None:
        place = place.over(Place(OUARZAZATE.name, OUARZAZATE.latitude, OUARZAZATE.longitude))
    latitude, longitude = place.latitude, place.longitude
    if latitude is None or longitude is None:
        raise InputError("PVGIS needs both site.latitude and site.longitude. Set the missing one.")
    url = os.environ.get(URL_VARIABLE)

    def build(folder: Path) -> None:
        (folder / _FILE).write_text(_request(latitude, longitude, url))

    return cached_folder("pvgis", content_key(latitude, longitude, url), build) / _FILE, place


def _request(latitude: float, longitude: float, url: str | None) -> str:
    """Ask through pvlib, and write the answer back in PVGIS's own JSON layout."""
    import requests
    from pvlib.iotools import get_pvgis_tmy

    server = {"url": url.rstrip("/") + "/"} if url else {}
    try:
        hours, about = get_pvgis_tmy(latitude, longitude, map_variables=False, coerce_year=None, timeout=60, **server)
        hours.insert(0, "time(UTC)", hours.index.strftime("%Y%m%d:%H%M"))
        return json.dumps({"inputs": about["inputs"], "outputs": {"tmy_hourly": hours.to_dict("records")}})
    except requests.HTTPError as error:
        if error.response is not None:
            raise HeliotwinError(f"PVGIS answered with status {error.response.status_code}. {_REMEDY}") from None
        raise InputError(
            f"PVGIS refused latitude {latitude:g}, longitude {longitude:g}: {str(error)[:200].rstrip('.')}. "
            "Check site.latitude and site.longitude (north and east are positive)."
        ) from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"{URL_VARIABLE} is no address" if isinstance(error, requests.exceptions.MissingSchema) else None
        raise HeliotwinError(f"{cause or 'The answer from PVGIS is not a typical year'}. {_REMEDY}") from None
    except requests.RequestException as error:
        raise HeliotwinError(f"PVGIS could not be reached ({type(error).__name__}). {_REMEDY}") from None
