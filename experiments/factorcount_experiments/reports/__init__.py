"""Reports. They read stored results, and never simulate."""
