"""The event stream of an ESPHome node's web server."""
