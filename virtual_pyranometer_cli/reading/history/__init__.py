"""What is special to the history download of Home Assistant."""
