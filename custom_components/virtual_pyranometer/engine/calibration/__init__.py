"""Pure fits: a bounded summary of the past goes in, and a rig's constants come out."""
