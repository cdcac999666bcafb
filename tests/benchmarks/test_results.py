"""The benchmark's own workings. Nothing here is timed."""

from tests.benchmarks import cases, results
from tests.benchmarks.__main__ import parsed


def test_the_table_is_made_and_checked_from_a_plain_clone(capsys):
    args = parsed(["results", "--only", "nested", "--solvers", "uniform", "kesselheim", "--jobs", "1"])
    assert args.run(args) == 0
    printed = capsys.readouterr().out
    assert "| nested-20 | capacity | 1 | 1 · " in printed  # equal powers serve one of nested links
    assert "The checker accepted all 4 entries." in printed


def test_an_invalid_entry_and_a_bound_that_another_solver_beats_are_faults(tmp_path):
    entries = {
        "invalid": results.Entry(1, None, False, 0, ["sinr: L1"]),
        "too sure": results.Entry(5, 5, True, 0, []),
        "better": results.Entry(4, 3, False, 0, []),
    }
    found = list(results._faults(cases.Case(tmp_path, "schedule", 1), entries))
    assert found == ["invalid: sinr: L1", "a solution beats the bound 5 of too sure"]
