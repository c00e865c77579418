"""Limit states: plain functions of named arrays."""
