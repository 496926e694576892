"""The analyses. Each takes a plant or a district and returns its results as an `xarray.Dataset`.

Most analyses can compute many cases, called points, in one call. The points run along the last axis of every array,
and a single design is one point. A shape written as [borehole, point] has one row for each borehole.
"""
