id: IR-TRANSMITTER
title: Infrared gas transmitter, with continuous gates
description: >
  The nine failure rates, the three weights and their distributions are those of Brissaud et al., Tables 4
  and 5. The tree is our own, because the paper's figure of it is not available: which rate belongs to which
  fault, and which weight to which gate, is invented here. The results are therefore not the paper's.

  Only dangerous undetected failures count. Nothing is repaired within the year, and after it the transmitter
  is as good as new.
source: >
  F. Brissaud, D. Charpentier, A. Barros and C. Bérenguer, Design of complex safety-related systems in
  accordance with IEC 61508, ESREL 2009, Tables 4 and 5, for the figures only
mission_time: 1 y
fault_tree:
  weights: {low: 0.1, medium: 0.5, high: 0.9}
  gates:
    reading:
      label: The gas reading is wrong
      or: [measuring, processing]
    measuring:
      label: The measured data is wrong
      continuous: {beams: high, optics: high, temperature: low}
    processing:
      label: The data is wrongly corrected
      continuous: {processor: high, adjustment: medium}
    adjustment:
      label: Self-adjustment fails
      continuous: {temperature: high, reference: medium, processor: low}
    beams:
      label: The ratio of the beams is wrong
      continuous: {working: high, reference: medium, supply: medium}
    optics:
      label: The optics are obscured
      continuous: {fouling: low, heating: low}
    temperature:
      label: The temperature is not known
      or: [both-sensors, sensor-circuit]
    both-sensors:
      label: Both sensors fail
      and: [sensor-1, sensor-2]
  events:
    working: {rate: 4.0e-7 /h, label: The working unit drifts}
    supply: {rate: 1.0e-7 /h, label: The lamp supply fluctuates}
    reference: {rate: 4.0e-7 /h, label: The reference unit drifts}
    heating: {rate: 1.0e-6 /h, label: The heating is lost}
    fouling: {rate: 3.0e-6 /h, label: Mirror or window is fouled}
    processor: {rate: 5.0e-7 /h, label: The processor is faulty}
    sensor-circuit: {rate: 1.5e-7 /h, label: The sensors' circuit fails}
    sensor-1: {rate: 5.0e-7 /h, label: Temperature sensor 1 fails}
    sensor-2: {rate: 5.0e-7 /h, label: Temperature sensor 2 fails}
uncertainty:
  rates: lognormal 5
  parameters:
    low.weight: uniform 0 to 0.2
    medium.weight: uniform 0.2 to 0.8
    high.weight: uniform 0.8 to 1
