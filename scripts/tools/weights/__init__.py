"""Fitting the weights of `auto`, and scoring it on families that were left out of the fit."""
