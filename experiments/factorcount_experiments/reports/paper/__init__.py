"""Our results beside those of Wang and Jiang, and of Bai and Ng."""
