"""Stands in for the bus."""

from tests.opcua.servers import wait_for

# Quicker than the template, to keep the tests short.
QUICK = {
    "timing": {"stale_after": "1 s", "watchdog": "1.5 s", "shutdown_time": "2 s"},
    "setpoints": {
        "power": {"rise": "20 kW/s"},
        "flow": {"rise": "0.2 kg/s2", "fall": "0.2 kg/s2"},
        "inlet_temperature": {"rise": "200 K/s"},
    },
}
WARM = {"power": 10e3, "flow": 0.1, "inlet_temperature": 373.15}
SAFE = {"power": 0.0, "flow": 0.05, "inlet_temperature": 293.15}


class Driver:
    """Opens a link, commands it while waiting for a condition, and closes it."""

    def __init__(self, link):
        self.link, self.tick, self._events = link, 0, []

    def __enter__(self):
        self.link.open()
        return self

    def __exit__(self, *_):
        self.link.close()

    def send(self, setpoints):
        self.tick += 1
        self.link.command(setpoints, self.tick)

    def until(self, condition, setpoints=WARM):
        """Return the first sample that meets the condition."""

        def met():
            sample = self.link.latest()
            return sample if condition(sample) else None

        return wait_for(met, each=lambda: self.send(setpoints), pause=0.05)

    def events(self, kind=None):
        self._events += self.link.events()
        return [event for event in self._events if kind in (None, event.kind)]

    def saw(self, words):
        return sum(words in event.message for event in self.events())
