"""Models and innovations: how a replication's panel is drawn."""
