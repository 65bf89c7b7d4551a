format: 1
name: New project
method: iec61508           # iec61508 | iec61508-ed1 | vdi2180 | exact
architecture_route: 1H     # 1H | 2H | iec61511

# Check these against your site. Every result depends on them.
defaults: {mission_time: 12 y, mttr: 72 h, mrt: 72 h}

# revision: A
# logo: evidence/logo.png
# documents:
#   srs: {number: FS-020}
#   verification: {number: FS-030}

# Requirements that hold for every SIF:
# requirements:
#   trip_principle: de-energise
#   reset: A trip latches, and is reset from the control room.
