"""YAML files, and the keys that they may have."""
