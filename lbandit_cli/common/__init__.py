"""What every layer may use: errors, notes, limits, options, files and users' text."""
