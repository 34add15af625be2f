import numpy as np
import pedalboard
import pytest

from expected import CMAJ7, CMAJ9, RATE, bundle, convolved, error_db, noise


def load_raw() -> pedalboard.VST3Plugin:
    plugin = pedalboard.load_plugin(str(bundle()))
    plugin.parameters["level"].raw_value = 1.0
    plugin.parameters["limiter"].raw_value = 0.0
    return plugin


@pytest.mark.parametrize(("channels", "block"), [(2, 8192), (2, 37), (1, 512)])
def test_raw_is_the_formula(channels: int, block: int) -> None:
    source = noise(1)[:channels]
    output = load_raw()(source.astype(np.float32), RATE, buffer_size=block)
    assert error_db(output, convolved(source, CMAJ7)) < -80


def test_state_carries_over_to_another_instance() -> None:
    source, first = noise(1), load_raw()
    first.parameters["key_d"].raw_value = 1.0
    first(source.astype(np.float32), RATE)
    second = pedalboard.load_plugin(str(bundle()))
    second.raw_state = first.raw_state
    assert error_db(second(source.astype(np.float32), RATE), convolved(source, CMAJ9)) < -80


def test_a_value_set_after_the_last_block_is_saved() -> None:
    first = load_raw()
    first(noise(1).astype(np.float32), RATE, reset=False)
    first.parameters["grain"].raw_value = 0.9
    second = pedalboard.load_plugin(str(bundle()))
    second.raw_state = first.raw_state
    assert second.parameters["grain"].raw_value == pytest.approx(0.9)
