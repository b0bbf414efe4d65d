"""Solves one cone program with Clarabel on one thread. The argument is the folder that holds the problem."""

import json
import sys
import time
from pathlib import Path

import clarabel
import numpy as np
from scipy import sparse

folder = Path(sys.argv[1])
problem = json.loads((folder / "problem.json").read_text())
linear = np.array(problem["linear"], dtype=float)
size = len(linear)
quadratic = sparse.triu(np.fromfile(folder / "quadratic.bin").reshape(size, size), format="csc")

# Clarabel asks for b - Ax in the cones, and has each axis first.
order, cones = [], []
for count in problem["cones"]:
    first = len(order)
    order += [first + count - 1, *range(first, first + count - 1)]
    cones.append(clarabel.NonnegativeConeT(1) if count == 1 else clarabel.SecondOrderConeT(count))
rows = sparse.csc_matrix((-np.ones(size), (range(size), order)), shape=(size, size))

settings = clarabel.DefaultSettings()
settings.verbose = False
settings.max_threads = 1
clock, processor = time.perf_counter(), time.process_time()
solution = clarabel.DefaultSolver(quadratic, linear, rows, np.zeros(size), cones, settings).solve()
seconds, cpu_seconds = time.perf_counter() - clock, time.process_time() - processor
answer = {"status": str(solution.status), "objective": solution.obj_val, "x": solution.x}
print(json.dumps({**answer, "seconds": seconds, "cpuSeconds": cpu_seconds}))
