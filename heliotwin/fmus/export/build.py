"""Compiling models to FMUs, through the cache."""

import os
import shutil
import tempfile
import threading
import uuid
import zipfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from heliotwin._version import __version__
from heliotwin.fmus.model import Model
from heliotwin.twin import fmu as fmu_module
from heliotwin.twin.cache import cached_folder, cached_result, code_key, content_key
from heliotwin.twin.compiler import LIBRARY_SUFFIX, compile_library, target_key
from heliotwin.twin.fmu import FmuBlock, FmuDescription

_HERE = Path(__file__).parent
_LAYER = _HERE / "fmi2_layer.c"
_TRACING = threading.Lock()  # CasADi's expression graphs are not thread-safe


@dataclass(frozen=True)
class CompiledModel:
    """An FMU in the cache, both zipped and unpacked."""

    folder: Path
    description: FmuDescription

    @property
    def archive(self) -> Path:
        return self.folder / f"{self.description.identifier}.fmu"

    def block(self, **parameters: ArrayLike) -> FmuBlock:
        return FmuBlock(self.folder / "unpacked", self.description, parameters)


@dataclass(frozen=True)
class _Sources:
    name: str
    c_code: str
    xml: bytes


def compile_model(model: Model) -> CompiledModel:
    """Return the model's FMU, compiling it unless the cache holds one of the same code."""
    if type(model).__module__.startswith("heliotwin.fmus."):
        # Our own models are known by their source files, so a cached run needs no CasADi.
        key = content_key(model.model_name, model.size, __version__, code_key(_HERE.parent, libraries=("casadi",)))
        sources = cached_result("source", key, lambda: _generate(model))
    else:
        sources = _generate(model)
    key = content_key(sources, code_key(_LAYER, _HERE / "model.h"), target_key())
    folder = cached_folder("fmu", key, lambda folder: _build(sources, folder))
    key = content_key(sources.xml, code_key(Path(fmu_module.__file__)))
    return CompiledModel(folder, cached_result("description", key, lambda: FmuDescription.read(folder / "unpacked")))


def compile_models(models: Sequence[Model]) -> list[CompiledModel]:
    """`compile_model` for each, with the compilers running side by side."""
    distinct = {(type(model), repr(model.size)): model for model in models}
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        compiled = dict(zip(distinct, pool.map(compile_model, distinct.values()), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    return [compiled[type(model), repr(model.size)] for model in models]


def build_fmu(model: Model | type[Model], path: str | os.PathLike[str]) -> Path:
    """Compile a model to a standalone FMI 2 co-simulation FMU for this platform, and write it to `path`."""
    if isinstance(model, type):
        model = model()
    return Path(shutil.copyfile(compile_model(model).archive, path))


def _generate(model: Model) -> _Sources:
    with _TRACING:
        from heliotwin.fmus.export.codegen import GUID_PLACEHOLDER, model_source
        from heliotwin.fmus.export.description import model_description

        c_code = model_source(model)
        guid = f"{{{uuid.uuid5(uuid.NAMESPACE_OID, c_code)}}}"
        return _Sources(model.model_name, c_code.replace(GUID_PLACEHOLDER, guid), model_description(model, guid))


def _build(sources: _Sources, folder: Path) -> None:
    import fmpy

    headers = Path(fmpy.__file__).parent / "c-code"  # the standard's own, which FMPy ships
    unpacked = folder / "unpacked"
    library = unpacked / "binaries" / fmpy.platform / f"{sources.name}{LIBRARY_SUFFIX}"
    library.parent.mkdir(parents=True)
    (unpacked / "modelDescription.xml").write_bytes(sources.xml)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        model_c = Path(scratch) / "model.c"
        model_c.write_text(sources.c_code, encoding="ascii")
        compile_library([model_c, _LAYER], library, include=[_HERE, headers])
    with zipfile.ZipFile(folder / f"{sources.name}.fmu", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in (unpacked / "modelDescription.xml", library):
            archive.write(file, file.relative_to(unpacked).as_posix())
