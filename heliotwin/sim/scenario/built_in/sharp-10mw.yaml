format: 1
description: The 10 MW hybrid of SHARP-sCO2 D5.1 with tower, electric heater, packed bed, sCO2 cycle and PV

cycle:
  layout: recompression
  capacity: 10 MW
receiver:
  solar_multiple: 2
  outlet_temperature: 800 degC
storage:
  hours: 10
  geometry: radial
heater:
  arrangement: parallel
pv:
  capacity: 30 MW
