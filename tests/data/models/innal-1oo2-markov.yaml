id: INNAL-1OO2-MARKOV
title: 1oo2 as a multiphase Markov chain
description: The six states follow the linking matrix in figure 6 of Innal et al. (2010). The rates are ours.
mission_time: 10 y
markov:
  parameters:
    lambda_d: 2.5e-6 /h
    dc: 60 %
    beta: 10 %
    mttr: 8 h
    beta_d: beta / 2
    dd: dc * lambda_d
    du: (1 - dc) * lambda_d
  states:
    2 OK: working
    1 DD: working
    1 DU: working
    2 DD: failed
    DD and DU: failed
    2 DU: failed
  rates:
    2 OK:
      1 DD: 2 * (1 - beta_d) * dd
      1 DU: 2 * (1 - beta) * du
      2 DD: beta_d * dd
      2 DU: beta * du
    1 DD: {2 OK: 1 / mttr, 2 DD: dd, DD and DU: du}
    1 DU: {DD and DU: dd, 2 DU: du}
    2 DD: {1 DD: 2 / mttr}
    DD and DU: {1 DU: 1 / mttr}
  tests:
    - interval: 1 y
      link: {1 DU: 1 DD, DD and DU: 2 DD, 2 DU: 2 DD}
