# The data of section 4.6 of Innal et al. (2010) in models of our own. Each name after a dollar sign is filled in.
- id: fault tree
  mission_time: 10 y
  fault_tree:
    gates:
      both: {and: [A, B]}
      A: {or: [A hidden, A detected]}
      B: {or: [B hidden, B detected]}
    events:
      A hidden: &hidden {rate: $du FIT, tests: {interval: 1 y, coverage: 100 %}, mrt: 8 h}
      A detected: &detected {rate: $dd FIT, mttr: 8 h}
      B hidden: *hidden
      B detected: *detected
    common_causes:
      hidden: {members: [A hidden, B hidden], beta: $beta %}
      detected: {members: [A detected, B detected], beta: $beta_d %}

- id: Markov chain
  mission_time: 10 y
  markov:
    parameters: &parameters {du: $du FIT, dd: $dd FIT, beta: $beta %, beta_d: $beta_d %, mttr: 8 h}
    group:
      vote: 1oo2
      lambda_du: du
      lambda_dd: dd
      beta: beta
      beta_d: beta_d
      mttr: mttr
      mrt: mttr
      tests: {interval: 1 y, coverage: 100 %}

- id: Petri net
  mission_time: 10 y
  petri_net:
    parameters: *parameters
    places: {a_ok: 1, a_hidden: 0, a_repair: 0, b_ok: 1, b_hidden: 0, b_repair: 0}
    variables: {testing: false, common_du: false, common_dd: false}
    failed: a_ok == 0 and b_ok == 0
    histories: 200000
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
