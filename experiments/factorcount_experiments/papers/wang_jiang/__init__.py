"""Wang and Jiang: the figures, the tables and the OECD section that only this paper has."""
