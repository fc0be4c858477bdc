# A template for the receiver lab. `heliotwin lab init receiver` copies it; docs/labs.md explains each key.
# Limits marked Table 4 are from SHARP-sCO2 D5.1. All else is assumed: agree on it with those who run the rig.
format: 1
point: receiver
name: Receiver lab
endpoint: opc.tcp://127.0.0.1:4841
namespace: urn:heliotwin:lab:receiver
security:
  mode: sign_and_encrypt
  server_certificate: null              # a file, or sha256:FINGERPRINT
  user_variable: HELIOTWIN_LAB_USER     # names of environment variables, never the secrets themselves
  password_variable: HELIOTWIN_LAB_PASSWORD
timing:
  stale_after: 3 s
  watchdog: 5 s                         # as set in the PLC
on_fault: {stale: fallback, bad: fallback, frozen: fallback, implausible: abort}
max_outlet_temperature: 800 degC        # Table 4; the power is held to what the air flow can carry away

heartbeat: {node: s=Twin.Heartbeat, type: UInt16}
echo: {node: s=Lab.HeartbeatEcho, type: UInt16}

setpoints:
  power:                                # on the aperture
    node: s=Set.AperturePower
    type: Float
    unit: kW
    limits: [0 kW, 75 kW]               # Table 4
    rise: 0.5 kW/s
    fall: any
    safe: 0 kW
  flow:
    node: s=Set.AirFlow
    type: Float
    unit: kg/h
    limits: [0 kg/s, 0.2 kg/s]
    rise: 0.02 kg/s2
    fall: 0.02 kg/s2
    safe: 0.05 kg/s                     # keeps cooling the absorber
  inlet_temperature:
    node: s=Set.InletTemperature
    type: Int16
    unit: degC
    scale: 0.1
    limits: [10 degC, 650 degC]
    rise: 5 K/s
    fall: any
    safe: 20 degC

measurements:
  power: {node: s=Lab.AperturePower, type: Float, unit: kW, plausible: [-2 kW, 90 kW]}
  flow: {node: s=Lab.AirFlow, type: Float, unit: kg/h, plausible: [-0.01 kg/s, 0.3 kg/s]}
  inlet_temperature: {node: s=Lab.InletTemperature, type: Int16, unit: degC, scale: 0.1, plausible: [-20 degC, 700 degC]}
  outlet_temperature: {path: Lab/OutletTemperature, type: Float, unit: degC, plausible: [-20 degC, 850 degC]}
  pressure_drop: {path: Lab/PressureDrop, type: Float, unit: mbar, plausible: [-5 mbar, 300 mbar], required: false}
  heat: {path: Lab/Heat, type: Float, unit: kW, plausible: [-100 kW, 150 kW], required: false}

model:                                  # the prototype, as the twin's models take it
  heat: 50 kW                           # Table 4
  cold_temperature: 400 degC            # Table 4
  receiver:
    outlet_temperature: 800 degC        # Table 4
