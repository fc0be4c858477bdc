"""The component models, one file each.

Start values are assumed placeholders near the scale of a 10 MW plant, so that each FMU runs alone. A plant sets
every parameter from its scenario, where the sources of the defaults stand.
"""
