"""Hull-girder capacity from a midship section: properties, load-shortening curves and progressive collapse.

A `Layout` divides a section once. `Scantlings` hold any number of variants of its thicknesses and steel,
and every result has one value for each variant.
"""
