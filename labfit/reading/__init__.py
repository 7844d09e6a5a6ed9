"""From files to samples and specs."""
