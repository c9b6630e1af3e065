"""How many shocks drive a stationary panel."""
