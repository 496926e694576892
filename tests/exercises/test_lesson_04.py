"""The design exercise of lesson 4 is a real trade-off."""

import ghxlab as gx


def test_neither_open_valves_nor_the_commissioned_settings_pass(oslo):
    commissioned = oslo.replace({"boreholes.*.setting": gx.balance(oslo).setting})
    is_met = [
        [line.startswith("Met") for line in gx.check_answer("4.5", each).details] for each in (oslo, commissioned)
    ]
    assert is_met == [[True, False, False, False], [False, True, True, True]]
