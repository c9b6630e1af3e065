"""Reading and writing a results folder, and who may write to it. No statistic is computed here."""
