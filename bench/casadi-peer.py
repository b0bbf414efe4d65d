"""Solves a .nl file with the Ipopt in CasADi, and exits with 0 if it succeeds."""

import sys

import casadi

model = casadi.NlpBuilder()
model.import_nl(sys.argv[1])
options = {"expand": True, "print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}
solver = casadi.nlpsol("solver", "ipopt", model, options)
solver(x0=model.x_init, lbx=model.x_lb, ubx=model.x_ub, lbg=model.g_lb, ubg=model.g_ub)
sys.exit(solver.stats()["return_status"] != "Solve_Succeeded")
