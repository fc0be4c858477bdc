"""The twin with three emulated, encrypted labs against the wall clock: `make benchmark-live`.

    python benchmarks/live.py [cycle] [delay] [soak] [ideal]

Together they take half an hour, on a machine that does nothing else. Exits with status 1 if a target is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import heliotwin

POINTS = ("receiver", "storage", "hex")
COMMAND = [sys.executable, "-m", "heliotwin", "run", "lab-50kw", "--live", "all", "--emulate"]


def live_run(folder, *options, **environment):
    """The run, and each second the memory of the twin and of its labs, in MB."""
    memory = []
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *options, "--out", folder], env=os.environ | environment, **quiet) as twin:
        process = psutil.Process(twin.pid)
        while twin.poll() is None:
            try:
                if len(labs := process.children()) == 3 and (folder / "run.json").exists():
                    memory.append([process.memory_info().rss / 1e6, sum(lab.memory_info().rss for lab in labs) / 1e6])
            except psutil.Error:
                pass  # it has just ended
            time.sleep(1)
        if twin.returncode:
            sys.exit(twin.stderr.read())
    return heliotwin.open_run(folder), np.array(memory)


def worst_difference(run, other):
    temperatures = [name for name, unit in other.units.items() if unit == "K" and "_lab." not in name]
    return float(np.abs(run.series(temperatures).to_numpy() - other.series(temperatures).to_numpy()).max())


def unmeasured(run):
    return 100 * (1 - min(run.kpis[f"{point}_measured_share"] for point in POINTS))


def cycle(folder):
    """A 100 ms cycle for 10 minutes."""
    run, _ = live_run(folder / "run", "--step", "100ms", "--duration", "10min")
    clock = run.series(["clock.busy", "clock.wall_time"])
    drift = clock["clock.wall_time"].iloc[-1] - clock["clock.wall_time"].iloc[0] - 0.1 * (len(clock) - 1)
    yield "deadlines missed", run.kpis["deadline_misses"], 1
    yield "ms of jitter, 99th percentile", run.kpis["jitter_p99_ms"], 10
    yield "ms of jitter, largest", run.kpis["jitter_max_ms"], None
    yield "ms of work a step, median", 1e3 * clock["clock.busy"].median(), None
    yield "ms of round trip, 99th percentile", max(run.kpis[f"{point}_round_trip_p99_ms"] for point in POINTS), None
    yield "ms of drift", 1e3 * abs(drift), 10
    yield "% of steps without good data", unmeasured(run), 1e-9


def delay(folder):
    """300 ms of delay on each request at a 1 s cycle, with ideal labs, while the receiver heats up by 400 K."""
    slow = [f"--set=live.faults.{point}=delay=300ms" for point in POINTS]
    run, _ = live_run(folder / "run", "--duration", "7min", "--set", "live.ideal=true", *slow)
    alone = heliotwin.run(heliotwin.load_scenario("lab-50kw", {"run.duration": "7 min"}), folder / "alone")
    yield "ms of round trip, median", 1e3 * run.series("receiver_lab.round_trip").iloc[:, 0].median(), None
    yield "deadlines missed", run.kpis["deadline_misses"], 1
    yield "% of steps without good data", unmeasured(run), 1e-9
    yield "K from the all-model run, largest", worst_difference(run, alone), 1


def soak(folder):
    """Eight hours of the rig in five minutes, with secure channels that last 10 s."""
    swing = "- {set: {receiver_power: 30 kW}, ramp: 10 min}\n- {set: {receiver_power: 10 kW}, ramp: 10 min}\n"
    (folder / "soak.yaml").write_text(
        "steps:\n- {set: {receiver_flow: 0.08 kg/s, hex_air_flow: 0.04 kg/s}, ramp: 1 min}\n" + 24 * swing
    )
    options = ["--step", "5s", "--speed", "96", "--set", f"campaign={folder / 'soak.yaml'}"]
    run, memory = live_run(folder / "run", *options, HELIOTWIN_OPCUA_CHANNEL_SECONDS="10")
    quarters = [np.median(quarter, axis=0) for quarter in np.array_split(memory, 4)]
    links = run.events().query("kind == 'link'")["message"]
    yield "channel lifetimes", len(memory) / 10, None
    yield "connections lost", links.str.contains("lost").sum(), 1
    yield "MB of the twin", quarters[3][0], None
    yield "MB more in the twin in the last quarter than in the second", quarters[3][0] - quarters[1][0], 3
    yield "MB more in the three labs", quarters[3][1] - quarters[1][1], 3


def ideal(folder):
    """The four modes of the built-in campaign with ideal labs, at ten times the speed."""
    run, _ = live_run(folder / "run", "--speed", "10", "--set", "live.ideal=true")
    yield "K from the all-model run, largest", worst_difference(run, heliotwin.run("lab-50kw", folder / "alone")), 1
    yield "kWh from the interfaces", run.kpis["interface_energy_kwh"], None


def main():
    cases, missed = {case.__name__: case for case in (cycle, delay, soak, ideal)}, False
    for name in sys.argv[1:] or cases:
        print(f"{name}: {cases[name].__doc__}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            for what, value, bound in cases[name](Path(folder)):
                verdict = "" if bound is None else f" (under {bound:g}: {'met' if value < bound else 'MISSED'})"
                missed |= bound is not None and not value < bound
                print(f"{value:10.3g} {what}{verdict}", flush=True)
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
