id: INNAL-1OO2-NET
title: 1oo2 as a Petri net
description: The data is that of section 4.6 of Innal et al. (2010). The net is ours.
mission_time: 10 y
test_intervals: 1 y
petri_net:
  parameters:
    lambda_d: 2.5e-6 /h
    dc: 60 %
    beta: 10 %
    mttr: 8 h
    beta_d: beta / 2
    dd: dc * lambda_d
    du: (1 - dc) * lambda_d
  places: {a_ok: 1, a_hidden: 0, a_repair: 0, b_ok: 1, b_hidden: 0, b_repair: 0}
  variables: {testing: false, common_du: false, common_dd: false}
  failed: a_ok == 0 and b_ok == 0
  histories: 1000000
  transitions:
    A fails DU: {take: a_ok, give: a_hidden, rate: (1 - beta) * du}
    A fails DD: {take: a_ok, give: a_repair, rate: (1 - beta_d) * dd}
    A struck DU: {take: a_ok, give: a_hidden, delay: 0 h, when: common_du}
    A struck DD: {take: a_ok, give: a_repair, delay: 0 h, when: common_dd}
    A found: {take: a_hidden, give: a_repair, delay: 0 h, when: testing}
    A repaired: {take: a_repair, give: a_ok, rate: 1 / mttr}
    B fails DU: {take: b_ok, give: b_hidden, rate: (1 - beta) * du}
    B fails DD: {take: b_ok, give: b_repair, rate: (1 - beta_d) * dd}
    B struck DU: {take: b_ok, give: b_hidden, delay: 0 h, when: common_du}
    B struck DD: {take: b_ok, give: b_repair, delay: 0 h, when: common_dd}
    B found: {take: b_hidden, give: b_repair, delay: 0 h, when: testing}
    B repaired: {take: b_repair, give: b_ok, rate: 1 / mttr}
    common DU: {rate: beta * du, set: {common_du: true}}
    common DD: {rate: beta_d * dd, set: {common_dd: true}}
    test: {delay: 1 y, set: {testing: true}}
    done:
      delay: 0 h
      priority: -1
      when: testing or common_du or common_dd
      set: {testing: false, common_du: false, common_dd: false}
