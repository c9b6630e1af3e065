"""Trials with a known answer on a real panel: which criterion can be trusted on it?"""
