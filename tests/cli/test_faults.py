"""Faults that are not in the input, and arguments that are left out."""

import errno

import numpy as np
import pytest

import ecobox
from ecobox.explorer.actions import ACTIONS, answer
from ecobox.explorer.files import open_path
from ecobox.explorer.states import StateStore

BAY = ecobox.example_path("bay")


def ask_numpy_for_too_much(*_, **__):
    np.empty(2**59)


def ask_the_system_for_too_much(*_, **__):
    raise OSError(errno.ENOMEM, "Cannot allocate memory")


def fail_while_cleaning_up(*_, **__):
    try:
        raise MemoryError
    finally:
        raise RuntimeError


SHORTAGES = [ask_numpy_for_too_much, ask_the_system_for_too_much, fail_while_cleaning_up]


@pytest.mark.parametrize("shortage", SHORTAGES)
def test_running_out_of_memory_gets_one_line(cli, monkeypatch, shortage):
    monkeypatch.setattr(ecobox, "balance", shortage)
    result = cli("balance", BAY)
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert result.err.startswith("error: the computer ran out of memory. Close other programs")


@pytest.mark.parametrize("shortage", SHORTAGES)
def test_running_out_of_memory_gets_one_line_in_the_explorer(monkeypatch, caplog, shortage):
    monkeypatch.setitem(ACTIONS, "show", shortage)
    store = StateStore(open_path(BAY))
    (error,) = answer(store, "show", store.first.key, {})["errors"]
    assert error.startswith("the computer ran out of memory.")
    assert not caplog.records


@pytest.mark.parametrize("kind", [EOFError, ZeroDivisionError])
def test_a_fault_in_ecobox_is_not_taken_for_a_model_out_of_balance(cli, monkeypatch, kind):
    def fail(*_, **__):
        raise kind

    monkeypatch.setattr(ecobox, "balance", fail)
    result = cli("balance", BAY)
    assert (result.status, kind.__name__ in result.err) == (70, True)


@pytest.mark.parametrize(
    ("words", "told"),
    [(["balance"], "Missing argument"), (["merge", BAY, "Grouper", "Sardine"], "Missing option")],
)
def test_what_is_required_is_asked_for(cli, words, told):
    result = cli(*words)
    assert (result.status, told in result.err) == (2, True)
