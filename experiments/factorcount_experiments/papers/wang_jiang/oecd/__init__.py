"""Wang and Jiang's Section 5: the OECD's leading (CLI) and business confidence (BCI) indicators."""
