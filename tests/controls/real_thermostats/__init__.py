"""The thermostat control against Home Assistant's own climate integrations.

Each bench sets up the real integration with its real client library, and answers in
place of the cloud, the router or the broker. What those do with a command is a model.
"""
