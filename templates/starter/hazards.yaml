# A hazard gives its SIFs their required risk reduction.
#
# - id: HAZ-01
#   title: Overpressure of V-101
#   tolerable_frequency: 1e-5 /y
#   causes:
#     - description: Pressure control fails open
#       frequency: 0.1 /y
#       modifiers: {occupancy: 0.5}
#       layers:
#         - {name: Operator answers the alarm, kind: alarm, pfd: 0.1}
#         - {sif: SIF-101}
