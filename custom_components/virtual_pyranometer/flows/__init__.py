"""The steps and forms of the config flow and its subentries."""
