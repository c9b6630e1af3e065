"""From YAML files and overrides to a checked plan of cells and estimators."""
