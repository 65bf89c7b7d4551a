id: INNAL-1OO2-GROUP
title: 1oo2 as a generated Markov chain
mission_time: 10 y
markov:
  parameters:
    lambda_d: 2.5e-6 /h
    dc: 60 %
    beta: 10 %
  group:
    vote: 1oo2
    lambda_du: (1 - dc) * lambda_d
    lambda_dd: dc * lambda_d
    beta: beta
    beta_d: beta / 2
    mttr: 8 h
    mrt: 8 h
    tests: {interval: 1 y, coverage: 100 %}
