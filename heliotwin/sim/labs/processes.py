"""An emulated lab as a process of its own, for a run that starts its labs itself."""

import contextlib
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from heliotwin.interfaces.opcua.errors import LinkError
from heliotwin.interfaces.opcua.spec import LabSpec, Security
from heliotwin.sim.labs.config import Lab
from heliotwin.twin.errors import InputError

OWN_SECURITY = Security(True, False, None, "HELIOTWIN_EMULATOR_USER", "HELIOTWIN_EMULATOR_PASSWORD")
_FOLDER_PREFIX = "heliotwin-emulator-"
_ENDPOINT = re.compile(r" at (opc\.tcp://127\.0\.0\.1:\d+),.*\n")


class EmulatorProcess:
    """Serves the tags of `lab.source` on a free loopback port, whatever endpoint and security that names."""

    def __init__(
        self,
        lab: Lab,
        *,
        step: float,
        speed: float,
        ideal: bool,
        factors: Mapping[str, float] | None,
        faults: Sequence[str] = (),
        log: Path | None = None,
        seed: int = 0,
    ) -> None:
        self._lab = lab
        self._options = [f"--step={step}", f"--speed={speed}", f"--seed={seed}", *["--ideal"] * ideal]
        self._options += [f"--factor={name}={value}" for name, value in (factors or {}).items()]
        self._options += [f"--fault={fault}" for fault in faults] + ([f"--log={log}"] if log else [])
        self._credentials = "twin", secrets.token_urlsafe(24)
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Returns at once."""
        self._folder = Path(tempfile.mkdtemp(prefix=_FOLDER_PREFIX))
        user, password = self._credentials
        environment = {str(OWN_SECURITY.user_variable): user, str(OWN_SECURITY.password_variable): password}
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-m", "heliotwin", "lab", "serve", "--port=0", f"--child={self._folder}"]
        with (self._folder / "output").open("wb") as output:
            # Apart from the terminal, whose Ctrl-C would end it before the safe values arrive.
            self.process = subprocess.Popen(
                [*command, *self._options, "--", self._lab.source],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=os.environ | environment | threads | {"PYTHONIOENCODING": "utf-8"},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def wait_ready(self, timeout: float = 300) -> tuple[LabSpec, tuple[str, str], Path]:
        """The spec, credentials and PKI folder for its link. A first start compiles the rig's models."""
        if self.process is None:
            raise RuntimeError("The emulator was not started.")
        deadline, name = time.monotonic() + timeout, self._lab.spec.name
        while True:
            status = self.process.poll()
            output = (self._folder / "output").read_text("utf-8", errors="replace")
            if status is None and (match := _ENDPOINT.search(output)):
                return (
                    replace(self._lab.spec, endpoint=match[1], security=OWN_SECURITY),
                    self._credentials,
                    self._folder,
                )
            if status is not None:
                self.stop()
                cause = output.rpartition("Error: ")[2].strip() or f"it ended with status {status}."
                kind = InputError if status == InputError.exit_status else LinkError
                raise kind(f"{name} could not be emulated. {cause}")
            if time.monotonic() > deadline:
                self.stop()
                raise LinkError(
                    f"The emulator of {name} did not start within {timeout:g} s. Is the machine overloaded?"
                )
            time.sleep(0.02)

    def stop(self) -> None:
        if self.process is None:
            return
        try:
            self.process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
        finally:
            self.process.kill()
            self.process.communicate()
            shutil.rmtree(self._folder, ignore_errors=True)
            self.process = None


def end_with_parent(stop: threading.Event, folder: Path) -> None:
    """For the child. Its standard input closes however the parent ends, and then nobody else will clean up."""

    def wait() -> None:
        while os.read(0, 1024):
            pass
        if folder.name.startswith(_FOLDER_PREFIX):
            shutil.rmtree(folder, ignore_errors=True)
        stop.set()

    threading.Thread(target=wait, daemon=True).start()
