"""Runs COBYQA for the benchmark. A line of JSON comes in for each problem and each evaluation, and one goes out for
each point that is wanted. Anything but an array ends a problem, in either direction."""

import json
import sys
import time
import warnings

import numpy as np
from cobyqa import minimize
from scipy.optimize import Bounds, NonlinearConstraint


class Over(Exception):
    """The referee has seen enough."""


class CutOff(Exception):
    """The CPU time for this problem has been used."""


def numbers(texts):
    return np.array([float(text) for text in texts])


def solve(problem):
    known = {}
    deadline = time.process_time() + float(problem["cpuLimit"])
    start, lower, upper = (numbers(problem[name]) for name in ("start", "lower", "upper"))
    free = lower < upper  # Fixed variables are left out, as our own presolve does.

    def values(part):
        if time.process_time() > deadline:
            raise CutOff
        x = lower.copy()
        x[free] = part
        key = x.tobytes()
        if key not in known:
            print(json.dumps([repr(float(entry)) for entry in x]), flush=True)
            answer = json.loads(sys.stdin.readline())
            if answer is None:
                raise Over
            known[key] = numbers(answer)
        return known[key]

    rows = numbers(problem["constraintLower"]), numbers(problem["constraintUpper"])
    minimize(
        lambda x: values(x)[0],
        start[free],
        bounds=Bounds(lower[free], upper[free]),
        constraints=[NonlinearConstraint(lambda x: values(x)[1:], *rows)] if len(rows[0]) else [],
        options={"maxfev": problem["budget"], "maxiter": 10 * problem["budget"], "radius_final": 1e-8},
    )


warnings.simplefilter("ignore")
while line := sys.stdin.readline():
    ending = None
    try:
        solve(json.loads(line))
    except Over:
        pass
    except CutOff:
        ending = "cut off"
    except (ArithmeticError, ValueError) as error:
        print(f"COBYQA failed: {error!r}", file=sys.stderr)
    print(json.dumps(ending), flush=True)
