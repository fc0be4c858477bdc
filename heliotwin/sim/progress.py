"""What a run tells whoever is watching."""

import logging

from heliotwin.sim.preparation import Prepared

log = logging.getLogger("heliotwin")


class Progress:
    """Logs warnings and shows nothing else. The command line overrides it with a progress bar."""

    def stage(self, name: str) -> None:
        """A stage of unknown length has begun."""

    def prepared(self, prepared: Prepared) -> None:
        if prepared.weather.synthetic:
            log.warning("The weather is synthetic. Give a weather file before you publish these numbers.")
        for note in prepared.notes:
            log.warning("%s", note)

    def stepped(self, share: float) -> None:
        """This share of the run is done."""
