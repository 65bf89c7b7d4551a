id: INNAL-DEMANDS
title: 1oo1 with demands that last
description: After section 2.4 of Innal et al. (2010). The values are ours.
mission_time: 100 y
markov:
  parameters:
    lambda_d: 1e-6 /h
    down_time: 4380 h
    demands: 0.1 /y
    demand_time: 24 h
    renewal: 1e9 /h
  states:
    normal: working
    demand: working
    unavailable: failed
    accident: accident
  rates:
    normal: {demand: demands, unavailable: lambda_d}
    demand: {normal: 1 / demand_time, accident: lambda_d}
    unavailable: {normal: 1 / down_time, accident: demands}
    accident: {normal: renewal}
