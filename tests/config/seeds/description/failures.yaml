version: 1
profile: full
inject: [commit-error errno=EBUSY count=2]
connectors:
  monitor0: {edid: tv, link: hdmi-1.4, panel_orientation: upside-down, inject: [dropout ms=5]}
