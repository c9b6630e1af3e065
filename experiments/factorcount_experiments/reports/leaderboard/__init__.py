"""Criteria ranked over many families of designs."""
