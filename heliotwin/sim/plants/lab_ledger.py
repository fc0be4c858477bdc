"""The lab plant's energy ledger."""

from heliotwin.sim.plants.ledger import Ledger

LEDGER = Ledger(
    sources=("controller.receiver_power", "controller.heater_power"),
    sinks=(
        "hex.heat",
        *("receiver.radiation_loss", "receiver.convection_loss", "receiver.reflection_loss"),
        *("heater.supply_loss", "heater.heat_loss", "storage.heat_loss", "hex.heat_loss"),
    ),
    heat_inputs=("controller.receiver_power", "controller.heater_power"),
)
