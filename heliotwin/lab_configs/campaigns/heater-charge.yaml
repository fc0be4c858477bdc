# Every setpoint and time here is assumed, and chosen to stay within the limits of the lab templates.
format: 1
description: The heater alone charges the store
steps:
  - name: Start the air past the receiver
    set: {bypass_flow: 0.08 kg/s}
    ramp: 1 min
  - name: The heater charges the store
    set: {heater_power: 48 kW}
    ramp: 3 min
    until: {signal: heater.outlet_temperature, within: 3 K, for: 5 min, timeout: 45 min}
  - name: Power off
    set: {receiver_power: 0 kW, heater_power: 0 kW}
    ramp: 1 min
  - name: Air off
    set: {receiver_flow: 0 kg/s, bypass_flow: 0 kg/s}
    ramp: 1 min
    hold: 3 min
