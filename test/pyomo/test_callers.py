"""Each of Pyomo's four ways to call an AMPL solver, against answers worked out by hand."""

import logging
import re
import shutil
import unittest

import pyomo.environ as pyo
from pyomo.common import Executable
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.contrib.solver.common.factory import SolverFactory as NewSolverFactory
from pyomo.opt import TerminationCondition

TAMIS_IPOPT = shutil.which("tamis-ipopt")


def quadratic(sense=pyo.minimize):
    """The minimum of (x-3)² + (y-3)² + (u-5)² + (v+2)² is 8 + 1 + 4, at (1, 1, 4, 0).

    There the gradient in (x, y) is (-4, -4) = -2·(2, 2), so the disc's dual is -2.
    The slopes at the bounds are 2·(4-5) = -2 for u and 2·(0+2) = 4 for v.
    Maximizing the negative reverses every sign.
    """
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=0.5)
    m.y = pyo.Var(initialize=0.2)
    m.u = pyo.Var(bounds=(0, 4), initialize=1)
    m.v = pyo.Var(bounds=(0, 4), initialize=1)
    cost = (m.x - 3) ** 2 + (m.y - 3) ** 2 + (m.u - 5) ** 2 + (m.v + 2) ** 2
    m.cost = pyo.Objective(expr=cost if sense == pyo.minimize else -cost, sense=sense)
    m.disc = pyo.Constraint(expr=m.x**2 + m.y**2 <= 2)
    m.loose = pyo.Constraint(expr=m.x + m.u >= -10)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    return m


def rosenbrock():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=-1.2)
    m.y = pyo.Var(initialize=1)
    m.cost = pyo.Objective(expr=100 * (m.y - m.x**2) ** 2 + (1 - m.x) ** 2)
    return m


class CallerTests:
    """What must hold for every caller."""

    iteration_limit = "max_iter"
    time_limit = "max_cpu_time"
    limited_memory = {"hessian_approximation": "limited-memory"}
    warm_start = {"warm_start_init_point": "yes"}
    bound_suffixes = ("ipopt_zL_out", "ipopt_zU_out")

    def solve(self, model, options=None, **keywords):
        for name in self.bound_suffixes:
            if model.component(name) is None:
                model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
        return self.solver().solve(model, options=options or {}, **keywords).solver.termination_condition

    def reduced_cost(self, model, variable):
        return sum(model.component(name).get(variable, 0) for name in self.bound_suffixes)

    def check_quadratic(self, model, sign):
        values = [model.x, model.y, model.u, model.v, model.cost]
        found = [pyo.value(item) for item in values] + [model.dual[model.disc], model.dual[model.loose]]
        found += [self.reduced_cost(model, model.u), self.reduced_cost(model, model.v)]
        expected = [1, 1, 4, 0] + [sign * value for value in (13, -2, 0, -2, 4)]
        for actual, wanted in zip(found, expected, strict=True):
            self.assertAlmostEqual(actual, wanted, delta=1e-5, msg=f"{found} against {expected}")

    def test_available(self):
        self.assertTrue(self.solver().available())

    def test_values_duals_and_reduced_costs(self):
        model = quadratic()
        with LoggingIntercept(module="pyomo", level=logging.WARNING) as complaints:
            self.assertEqual(self.solve(model), TerminationCondition.optimal)
        self.assertEqual(complaints.getvalue(), "")
        self.check_quadratic(model, 1)

    def test_maximization(self):
        model = quadratic(pyo.maximize)
        self.assertEqual(self.solve(model), TerminationCondition.optimal)
        self.check_quadratic(model, -1)

    def test_no_constraints_or_bounds(self):
        model = rosenbrock()
        self.assertEqual(self.solve(model, self.limited_memory), TerminationCondition.optimal)
        self.assertAlmostEqual(model.x.value, 1, delta=1e-4)

    def test_infeasible(self):
        model = quadratic()
        model.far = pyo.Constraint(expr=model.x + model.y >= 3)
        self.assertEqual(self.solve(model, load_solutions=False), TerminationCondition.infeasible)

    def test_unbounded(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(initialize=1, bounds=(0, None))
        model.cost = pyo.Objective(expr=-model.x**2)
        self.assertEqual(self.solve(model, load_solutions=False), TerminationCondition.unbounded)

    def test_iteration_limit(self):
        condition = self.solve(rosenbrock(), {self.iteration_limit: 2}, load_solutions=False)
        self.assertEqual(condition, TerminationCondition.maxIterations)

    def test_time_limit(self):
        condition = self.solve(rosenbrock(), {self.time_limit: 1e-9}, load_solutions=False)
        self.assertIn(condition, (TerminationCondition.maxIterations, TerminationCondition.maxTimeLimit))

    def test_warm_start(self):
        """From the answer and its multipliers, one iteration is enough. From the first start it is not."""
        options = {**self.warm_start, self.iteration_limit: 1}
        self.assertEqual(self.solve(quadratic(), options, load_solutions=False), TerminationCondition.maxIterations)
        model = quadratic()
        self.solve(model)
        for side, variable in (("L", model.v), ("U", model.u)):
            suffix = pyo.Suffix(direction=pyo.Suffix.EXPORT)
            model.add_component(f"ipopt_z{side}_in", suffix)
            suffix[variable] = self.reduced_cost(model, variable)
        self.assertEqual(self.solve(model, options), TerminationCondition.optimal)
        self.check_quadratic(model, 1)


class Asl(CallerTests, unittest.TestCase):
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    limited_memory = {"hessian": "limited-memory"}
    warm_start = {}

    def solver(self):
        return pyo.SolverFactory("asl:tamis")

    def test_method_by_name(self):
        results = self.solver().solve(quadratic(), options={"method": "interior-point"})
        self.assertIn("interior-point", results.solver.message)


class Ipopt(CallerTests, unittest.TestCase):
    def solver(self):
        return pyo.SolverFactory("ipopt", executable=TAMIS_IPOPT)

    def test_version(self):
        self.assertEqual(self.solver().version()[:2], (3, 14))

    def test_option_file(self):
        condition = self.solve(rosenbrock(), {"OF_max_iter": 2}, load_solutions=False)
        self.assertEqual(condition, TerminationCondition.maxIterations)

    def test_one_warning_about_options_without_meaning(self):
        with capture_output() as output:
            self.solve(quadratic(), {"mu_strategy": "adaptive", "linear_solver": "ma27"}, tee=True)
        self.assertEqual(len(re.findall("ignoring.*mu_strategy, linear_solver", output.getvalue())), 1)


class IpoptV2(CallerTests, unittest.TestCase):
    bound_suffixes = ("rc",)

    def solver(self):
        return pyo.SolverFactory("ipopt_v2", executable=TAMIS_IPOPT)

    def test_log_is_parsed(self):
        solver = NewSolverFactory("ipopt", executable=TAMIS_IPOPT)
        results = solver.solve(quadratic(), solver_options={"mu_strategy": "adaptive", "tol": 1e-9})
        self.assertAlmostEqual(results.incumbent_objective, 13, delta=1e-7)
        rows = results.extra_info.iteration_log
        self.assertEqual([row["iter"] for row in rows], list(range(results.extra_info.iteration_count + 1)))
        self.assertAlmostEqual(rows[-1]["objective"], 13, delta=1e-5)


class AppsiIpopt(CallerTests, unittest.TestCase):
    bound_suffixes = ("rc",)

    def solver(self):
        solver = pyo.SolverFactory("appsi_ipopt")
        solver.config.executable = Executable("tamis-ipopt")
        return solver


if __name__ == "__main__":
    unittest.main()
