"""Decides which column holds which quantity."""
