# Every setpoint and time here is assumed, and chosen to stay within the limits of the lab templates.
format: 1
description: The receiver charges the store
steps:
  - name: Start the air through the receiver
    set: {receiver_flow: 0.08 kg/s}
    ramp: 1 min
  - name: The receiver charges the store
    set: {receiver_power: 45 kW}
    ramp: 5 min
    until: {signal: receiver.outlet_temperature, within: 3 K, for: 3 min, timeout: 30 min}
  - name: Hold
    hold: 15 min
  - name: Power off
    set: {receiver_power: 0 kW, heater_power: 0 kW}
    ramp: 1 min
  - name: Air off
    set: {receiver_flow: 0 kg/s, bypass_flow: 0 kg/s}
    ramp: 1 min
    hold: 3 min
