"""The nodes of skies and lamps."""
