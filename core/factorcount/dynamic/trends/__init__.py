"""How many common trends a panel in levels has."""
