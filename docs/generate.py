"""Writes the pages that come from the declarations: `make docs`."""

from pathlib import Path

from heliotwin.sim.results.kpis import KPIS
from heliotwin.sim.scenario.reference import key_tables

NOTICE = "<!-- Generated from the declarations by `make docs`. -->"


def pages():
    kpis = "\n".join(f"| `{key}` | {kpi.label} | {kpi.meaning} |" for key, kpi in KPIS.items())
    return {
        "scenario-keys.md": f"""{NOTICE}
# Scenario keys

[Scenarios](scenarios.md) tells how to write them, and gives the titles of the sources.

{key_tables()}""",
        "kpis.md": f"""{NOTICE}
# Key figures

`kpis.json` is a flat map with the unit in each name. Ratios are fractions, and what does not apply is `null`.
Equation numbers are those of SHARP-sCO2 D5.1, "Advanced layouts of the SHARP-sCO2 solution".

| Key | Shown as | Meaning |
|---|---|---|
{kpis}
| `mode_1_hours` to `mode_13_hours` | | Time in each [operating mode](models.md#operating-modes) |
""",
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
