# Every setpoint and time here is assumed, and chosen to stay within the limits of the lab templates.
format: 1
description: The four lab modes of SHARP-sCO2 D5.1 in turn
steps:
  - name: Start the air through the receiver
    set: {receiver_flow: 0.08 kg/s}
    ramp: 1 min
  - name: The receiver charges the store
    set: {receiver_power: 45 kW}
    ramp: 5 min
    until: {signal: receiver.outlet_temperature, within: 3 K, for: 3 min, timeout: 30 min}
  - name: The heater joins
    set: {heater_power: 15 kW}
    ramp: 2 min
    hold: 12 min
  - name: The heater takes over
    set: {receiver_power: 0 kW, heater_power: 40 kW}
    ramp: 5 min
  - name: The air bypasses the receiver
    set: {receiver_flow: 0 kg/s, bypass_flow: 0.08 kg/s, heater_power: 48 kW}
    ramp: 3 min
    hold: 8 min
  - name: Power off
    set: {receiver_power: 0 kW, heater_power: 0 kW}
    ramp: 1 min
  - name: Air off
    set: {receiver_flow: 0 kg/s, bypass_flow: 0 kg/s}
    ramp: 1 min
    hold: 3 min
  - name: The store discharges through the exchanger
    set: {hex_air_flow: 0.08 kg/s}
    ramp: 3 min
    hold: 20 min
  - name: End the discharge
    set: {hex_air_flow: 0 kg/s}
    ramp: 1 min
