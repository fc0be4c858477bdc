"""modelDescription.xml, derived from a model's declaration."""

import math
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from heliotwin._version import __version__
from heliotwin.fmus.model import Model, Variable
from heliotwin.twin.errors import InputError

_CAUSALITY = {"parameter": "parameter", "input": "input", "state": "local", "output": "output"}
_BASE_UNITS: dict[str, dict[str, int]] = {
    **{base: {base: 1} for base in ("kg", "m", "s", "A", "K", "mol", "cd", "rad")},
    "N": {"kg": 1, "m": 1, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "V": {"kg": 1, "m": 2, "s": -3, "A": -1},
    "Hz": {"s": -1},
}


def model_description(model: Model, guid: str) -> bytes:
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=model.model_name,
        guid=guid,
        description=model.summary,
        generationTool=f"heliotwin {__version__}",
        variableNamingConvention="structured",
        numberOfEventIndicators="0",
    )
    SubElement(
        root,
        "CoSimulation",
        modelIdentifier=model.model_name,
        canHandleVariableCommunicationStepSize="true",
        canNotUseMemoryManagementFunctions="true",
        canGetAndSetFMUstate="true",
        canSerializeFMUstate="true",
    )
    variables = model.variables()
    if not model.variables("output"):
        raise InputError(f"{model.model_name} declares no output.")
    units = SubElement(root, "UnitDefinitions")
    for unit, variable in sorted({variable.unit: variable for variable in variables}.items()):
        SubElement(SubElement(units, "Unit", name=unit), "BaseUnit", _base_exponents(model, variable))
    SubElement(SubElement(root, "LogCategories"), "Category", name="logStatusError")
    SubElement(root, "DefaultExperiment", startTime="0", stopTime="3600", stepSize="10")
    listed = SubElement(root, "ModelVariables")
    for variable in variables:
        for name, start in zip(variable.element_names(), variable.start_values(), strict=True):
            _add_scalar(listed, variable, name, float(start))
    structure = SubElement(root, "ModelStructure")
    outputs = [str(index) for index, scalar in enumerate(listed, 1) if scalar.get("causality") == "output"]
    # Outputs change only in a step, so none depends directly on an input.
    SubElement(structure, "Outputs").extend([Element("Unknown", index=index, dependencies="") for index in outputs])
    SubElement(structure, "InitialUnknowns").extend([Element("Unknown", index=index) for index in outputs])
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True)


def _add_scalar(listed: Element, variable: Variable, name: str, start: float) -> None:
    scalar = SubElement(
        listed,
        "ScalarVariable",
        name=name,
        valueReference=str(len(listed)),
        description=variable.description,
        causality=_CAUSALITY[variable.role],
        variability="fixed" if variable.role == "parameter" else "continuous",
    )
    real = SubElement(scalar, "Real", unit=variable.unit)
    for attribute, limit in zip(("min", "max"), variable.limits, strict=True):
        if math.isfinite(limit):
            real.set(attribute, repr(float(limit)))
    if variable.role in ("parameter", "input"):
        real.set("start", repr(start))


def _base_exponents(model: Model, variable: Variable) -> dict[str, str]:
    """Exponents of the SI base units in a unit written as in Modelica: W/(m2.K)."""
    exponents: dict[str, int] = {}
    above, _, below = variable.unit.partition("/")
    for sign, product in ((1, above), (-1, below.strip("()"))):
        for factor in product.split(".") if product not in ("", "1") else ():
            match = re.fullmatch(r"([A-Za-z]+)(\d?)", factor)
            if not match or match[1] not in _BASE_UNITS:
                raise InputError(
                    f"The unit '{variable.unit}' of {model.model_name}.{variable.name} is not plain SI. "
                    "Write it like K, kg/s or W/(m2.K), or 1 for none."
                )
            for base, power in _BASE_UNITS[match[1]].items():
                exponents[base] = exponents.get(base, 0) + sign * power * int(match[2] or 1)
    return {base: str(power) for base, power in exponents.items() if power}
