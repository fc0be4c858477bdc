# A template for the exchanger lab. `heliotwin lab init hex` copies it; docs/labs.md explains each key.
# Limits marked Table 4 are from SHARP-sCO2 D5.1. All else is assumed: agree on it with those who run the rig.
format: 1
point: hex
name: Exchanger lab
endpoint: opc.tcp://127.0.0.1:4843
namespace: urn:heliotwin:lab:hex
security:
  mode: sign_and_encrypt
  server_certificate: null              # a file, or sha256:FINGERPRINT
  user_variable: HELIOTWIN_LAB_USER     # names of environment variables, never the secrets themselves
  password_variable: HELIOTWIN_LAB_PASSWORD
timing:
  stale_after: 3 s
  watchdog: 5 s                         # as set in the PLC
on_fault: {stale: fallback, bad: fallback, frozen: fallback, implausible: abort}
max_outlet_temperature: 300 degC        # Table 4, the CO2 loop; the air flow is held to what the CO2 can take

heartbeat: {node: s=Twin.Heartbeat, type: UInt16}
echo: {node: s=Lab.HeartbeatEcho, type: UInt16}

setpoints:
  air_flow:
    node: s=Set.AirFlow
    type: Float
    unit: kg/s
    limits: [0 kg/s, 0.15 kg/s]         # the target of Table 4
    rise: 0.01 kg/s2
    fall: any
    safe: 0 kg/s
  air_inlet_temperature:
    node: s=Set.AirInlet
    type: Float
    unit: degC
    limits: [10 degC, 700 degC]         # Table 4
    rise: 5 K/s
    fall: any
    safe: 20 degC
  co2_flow:
    node: s=Set.Co2Flow
    type: Float
    unit: kg/s
    limits: [0.2 kg/s, 0.5 kg/s]        # Table 4
    rise: 0.02 kg/s2
    fall: 0.02 kg/s2
    safe: 0.3 kg/s                      # keeps cooling the exchanger
  co2_inlet_temperature:
    node: s=Set.Co2Inlet
    type: Float
    unit: degC
    limits: [80 degC, 120 degC]         # leaves room for about 50 kW below the loop's 300 degC
    rise: 1 K/s
    fall: any
    safe: 80 degC
  co2_pressure:
    node: s=Set.Co2Pressure
    type: Float
    unit: bar
    limits: [100 bar, 200 bar]          # Table 4
    rise: 0.5 bar/s
    fall: 0.5 bar/s
    safe: keep

measurements:
  air_flow: {node: s=Lab.AirFlow, type: Float, unit: kg/s, plausible: [-0.01 kg/s, 0.25 kg/s]}
  air_inlet_temperature: {node: s=Lab.AirInlet, type: Float, unit: degC, plausible: [-20 degC, 750 degC]}
  co2_flow: {node: s=Lab.Co2Flow, type: Float, unit: kg/s, plausible: [-0.01 kg/s, 0.6 kg/s]}
  co2_inlet_temperature: {node: s=Lab.Co2Inlet, type: Float, unit: degC, plausible: [0 degC, 320 degC]}
  co2_pressure: {node: s=Lab.Co2Pressure, type: Float, unit: bar, plausible: [70 bar, 220 bar]}
  air_outlet_temperature: {node: s=Lab.AirOutlet, type: Float, unit: degC, plausible: [-20 degC, 750 degC]}
  co2_outlet_temperature: {node: s=Lab.Co2Outlet, type: Float, unit: degC, plausible: [0 degC, 320 degC]}
  air_pressure_drop: {node: s=Lab.AirDrop, type: Float, unit: mbar, plausible: [-5 mbar, 300 mbar], required: false}
  co2_pressure_drop: {node: s=Lab.Co2Drop, type: Float, unit: bar, plausible: [-0.5 bar, 40 bar], required: false}
  heat: {node: s=Lab.Duty, type: Float, unit: kW, plausible: [-100 kW, 150 kW], required: false}

model:                                  # the prototype, as the twin's models take it
  heat: 50 kW                           # Table 4
  air_flow: 0.15 kg/s                   # Table 4
  co2_flow: 0.16 kg/s                   # Table 4
  conductance: 660 W/K                  # gives D5.1's 85 % effectiveness at these flows
