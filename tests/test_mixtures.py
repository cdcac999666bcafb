"""Every key and option, mixed, with every solver and problem: it works, or is refused with a reason."""

import pytest

from sinrgui.model import PROBLEMS
from tests.mixtures import Mixture, network, request


@pytest.mark.parametrize("seed", range(12))
def test_a_mixture_is_solved_rightly_saved_and_simulated(seed, tmp_path):
    mixture = Mixture(network(seed), tmp_path)
    mixture.check_instance_files()
    for number, problem in enumerate(PROBLEMS):
        solutions = mixture.solve_with_all(request(seed, problem))
        assert solutions or PROBLEMS[problem].has_rates
        if solutions and seed % len(PROBLEMS) == number:
            mixture.check_files(solutions[seed % len(solutions)])
            mixture.check_simulation(solutions[seed % len(solutions)])
