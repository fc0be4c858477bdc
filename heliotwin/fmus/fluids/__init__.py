"""Smooth property functions of air and CO2, fitted to CoolProp."""
