name: Bug report
description: A value is wrong, a device moves when it should not, or something else fails.
labels: [bug]
body:
  - type: markdown
    attributes:
      value: >-
        If the station's status is not OK, first look it up in `docs/troubleshooting.md`.
  - type: textarea
    id: problem
    attributes:
      label: What happened, and what did you expect?
      description: >-
        Say what you did, and at what time. For a wrong value, add a screenshot of the card.
        For a blind or a thermostat, add its make and the state of its Reason sensor.
        For the command line, add the command and the first lines of the file.
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        Under **Settings > Devices & services > Virtual Pyranometer**, open the station's menu,
        select **Download diagnostics**, and drag the file here. Do so while the fault lasts,
        if you can. The file leaves out your coordinates, addresses and logins, but holds your
        time zone and the ids of the entities that you chose. If you have no station, write "none".
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Versions of Virtual Pyranometer and of Home Assistant
    validations:
      required: true
  - type: textarea
    id: rig
    attributes:
      label: Your sensors
      description: What are they, and how are they mounted? A photo helps.
  - type: textarea
    id: log
    attributes:
      label: Log
      description: >-
        Paste what **Settings > System > Logs** shows for `virtual_pyranometer`. Unlike the
        diagnostics, it can hold addresses in your network.
      render: text
