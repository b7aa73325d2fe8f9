"""The best one-to-one matching, by successive shortest paths with potentials.

This is a minimum-cost flow of unit capacities (Jonker and Volgenant, 1987). It costs O(R^2 C) at
worst for R rows and C columns, and little more than O(R C) when few rows want the same column.
scipy has the same method, but compiled code can't call it.
"""

import numpy as np

from .arrays import Doubles, Ints
from .kernel import kernel

UNMATCHED = -1


@kernel
def best_matching(gain: Doubles) -> Ints:
    """The column of each row, or UNMATCHED, such that the sum of gain (R, C) is greatest."""
    n_rows, n_columns = gain.shape
    column_of = np.full(n_rows, UNMATCHED, np.int32)
    row_of = np.full(n_columns, UNMATCHED, np.int32)
    profit, price = np.zeros(n_rows), np.zeros(n_columns)  # the potentials
    distance, reached_from = np.empty(n_columns), np.empty(n_columns, np.int32)
    is_settled = np.empty(n_columns, np.bool_)
    for start in range(n_rows):
        distance.fill(np.inf)
        is_settled.fill(False)
        # A path ends at a free column, or at a row that gives its column up and stays unmatched.
        row, so_far, quitter, quitting = start, 0.0, start, 0.0
        while True:
            if so_far + profit[row] < quitting:
                quitter, quitting = row, so_far + profit[row]
            column, nearest = UNMATCHED, quitting
            for j in range(n_columns):
                if not is_settled[j]:
                    through = so_far + profit[row] + price[j] - gain[row, j]
                    if through < distance[j]:
                        distance[j], reached_from[j] = through, row
                    if distance[j] < nearest:
                        column, nearest = j, distance[j]
            so_far = nearest
            if column == UNMATCHED or row_of[column] == UNMATCHED:
                break
            is_settled[column], row = True, row_of[column]
        profit[start] -= so_far
        for j in range(n_columns):
            if is_settled[j]:
                price[j] += so_far - distance[j]
                profit[row_of[j]] -= so_far - distance[j]
        if column == UNMATCHED:
            column, column_of[quitter] = column_of[quitter], UNMATCHED
        while column != UNMATCHED:
            row = row_of[column] = reached_from[column]
            column, column_of[row] = column_of[row], column
    return column_of
