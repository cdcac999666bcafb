import math
from collections import defaultdict
from itertools import count

import numpy as np
import pytest

from sinrgui.model import Cancelled, InputError, Instance, Monitor, Options, Radio
from sinrgui.solvers import run
from tests.solvers.brute_force import disjoint, random_case, works

EXPONENTS = {"uniform": 0, "sqrt": 0.5, "linear": 1}
BASELINES = [*EXPONENTS, "length-classes"]


def on_a_line(senders, receivers, radio):
    return Instance.from_links([(x, 0) for x in senders], [(x, 0) for x in receivers], radio=radio)


def plain_first_fit(instance, options, exponent):
    """The slot and channel of each link, by the rule as it is stated."""
    cells, places, channels = defaultdict(list), {}, options.channels
    for link in np.argsort(instance.lengths, kind="stable").tolist():
        if not works(instance, [link], options.duplex):
            continue
        for cell in range(channels) if options.problem == "capacity" else count():
            in_slot = [other for other, (slot, _) in places.items() if slot == cell // channels + 1]
            if instance.radio.single_radio and not disjoint(instance, [link, *in_slot]):
                continue
            if works(instance, [link, *cells[cell]], options.duplex, exponent):
                cells[cell].append(link)
                places[link] = (cell // channels + 1, cell % channels + 1)
                break
    return places


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
@pytest.mark.parametrize("solver", EXPONENTS)
def test_each_link_joins_the_first_cell_that_still_works(solver, problem):
    for seed in range(40):
        instance, options = random_case(seed, problem, solver, 12)
        solution = run(instance, options)
        sent = solution.transmissions
        assert solution.valid
        places = dict(zip(sent.item.tolist(), zip(sent.slot, sent.channel, strict=True), strict=True))
        assert places == plain_first_fit(instance, options, EXPONENTS[solver]), seed
        for rows in sent.cells():
            gain_db = instance.space.gain_db(sent.sender[rows], sent.receiver[rows])
            assert np.ptp(sent.power_dbm[rows] + EXPONENTS[solver] * gain_db) < 1e-9


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_a_cell_holds_one_length_class_at_one_power(problem):
    for seed in range(60):
        instance, options = random_case(seed, problem, "length-classes", 12)
        solution = run(instance, options)
        sent = solution.transmissions
        assert solution.valid
        for rows in sent.cells():
            assert len({math.floor(math.log2(length)) for length in instance.lengths[sent.item[rows]]}) == 1
            assert np.ptp(sent.power_dbm[rows]) == 0


def test_the_fullest_length_class_gets_the_channel():
    instance = on_a_line([0, 1000, 2000], [1, 1005, 2006], Radio())
    assert run(instance, Options(solver="length-classes")).transmissions.item.tolist() == [1, 2]


@pytest.mark.parametrize("solver", BASELINES)
def test_a_link_inside_another_needs_power_control(solver):
    instance = on_a_line([0, 4], [7, 5], Radio(alpha=3, beta=3, noise_mw=1e-5, reference_loss_db=0))
    solution = run(instance, Options(solver=solver))
    assert solution.value == 1
    assert solution.transmissions.power_dbm[0] == pytest.approx(10 * math.log10(3e-5))


@pytest.mark.parametrize("solver", ["uniform", "linear"])
def test_uniform_and_linear_powers_select_one_of_twenty_nested_links(solver):
    radii = 4.0 ** np.arange(20)
    assert run(on_a_line(-radii, radii, Radio(alpha=4, beta=2)), Options(solver=solver)).value == 1


@pytest.mark.parametrize("solver", BASELINES)
def test_lengths_over_ninety_orders_of_magnitude_give_a_valid_schedule(solver):
    starts = 4.0 ** np.arange(150)
    instance = on_a_line(starts, 2 * starts, Radio(alpha=4, beta=1))
    assert run(instance, Options(solver=solver, problem="schedule")).valid


@pytest.mark.parametrize("solver", BASELINES)
def test_a_link_that_needs_exactly_the_limit_is_served(solver):
    radio = Radio(alpha=2, beta=1, noise_mw=1, reference_loss_db=0, max_power_mw=1)
    assert run(on_a_line([0], [1], radio), Options(solver=solver)).value == 1


@pytest.mark.parametrize("solver", BASELINES)
def test_no_links_take_no_slots(solver):
    assert run(Instance(), Options(solver=solver, problem="schedule")).value == 0


def test_a_baseline_can_be_cancelled():
    monitor = Monitor(on_progress=lambda *_: monitor.cancel())
    starts = 10.0 * np.arange(200)
    with pytest.raises(Cancelled):
        run(on_a_line(starts, starts + 1, Radio()), Options(solver="sqrt"), monitor)


def test_a_baseline_refuses_packets():
    with pytest.raises(InputError, match="capacity, schedule, throughput and fairness, not routing"):
        run(Instance(), Options(solver="linear", problem="routing"))
