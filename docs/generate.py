"""Writes the pages that come from the declarations: `make docs`."""

from pathlib import Path

from heliotwin.sim.results.hybrid_kpis import HYBRID_KPIS
from heliotwin.sim.results.lab_kpis import LAB_KPIS
from heliotwin.sim.results.live_kpis import LIVE_KPIS
from heliotwin.sim.scenario.reference import key_tables

NOTICE = "<!-- Generated from the declarations by `make docs`. -->"


def table(kpis):
    rows = (f"| `{key}` | {kpi.label} | {kpi.meaning} |" for key, kpi in kpis.items())
    return "\n".join(["| Key | Shown as | Meaning |", "|---|---|---|", *rows])


def pages():
    return {
        "scenario-keys.md": f"""{NOTICE}
# Scenario keys

[Scenarios](scenarios.md) tells how to write them, and gives the titles of the sources.

{key_tables()}""",
        "kpis.md": f"""{NOTICE}
# Key figures

`kpis.json` is a flat map with the unit in each name. Ratios are fractions, and what does not apply is `null`.
Equation numbers are those of SHARP-sCO2 D5.1, "Advanced layouts of the SHARP-sCO2 solution".

## The hybrid plant

{table(HYBRID_KPIS)}
| `mode_1_hours` to `mode_13_hours` | | Time in each [operating mode](models.md#operating-modes) |

## The lab plant

{table(LAB_KPIS)}
| `mode_1_hours` to `mode_7_hours` | | Time in each [lab mode](labs.md#the-lab-plant) |

## Live runs

{table(LIVE_KPIS)}
""",
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
