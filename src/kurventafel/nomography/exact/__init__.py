"""Finding the exact nomograms of a relation.

`candidates` rewrites the relation until its residual has rank 2 or 3 in every variable (`bases`). `steps` then
joins variables in pairs until three groups are left, and `determinant` turns each step into three rows.
`sums` and `integration` find parallel scales, `placing` lays a chain out, and nothing is returned that
`solutions` has not verified.
"""

from .form import Form
from .search import exact_forms

__all__ = ["Form", "exact_forms"]
